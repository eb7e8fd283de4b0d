name: Uploads
setup: sign_in('ada') & sign_in('grace')

tasks:
  - id: sign_in
    params: [user]
    session: '{{ user }}'
    method: post
    url: /sign-in
    form:
      user: '{{ user }}'
      password: "{{ secrets.API_PASSWORD | default('analytical-engine') }}"

  - id: upload
    session: ada
    method: post
    url: /files
    multipart:
      title: Pioneers
      file: { file: _data/people.csv }
    expect:
      status: 201
      body: { title: Pioneers, filename: people.csv }

  - id: the_owner_downloads_it
    session: ada
    url: /files/{{ upload.body.id }}
    expect:
      assert: ["sha256(bytes) == sha256(file('_data/people.csv'))"]

  - id: another_user_cannot
    session: grace
    url: /files/{{ upload.body.id }}
    expect: 403
