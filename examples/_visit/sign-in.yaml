name: Sign-in
tasks:
  - id: sign_in
    let: { user: ada }
    method: post
    url: /sign-in
    form:
      user: '{{ user }}'
      password: "{{ secrets.API_PASSWORD | default('analytical-engine') }}"
    expect:
      assert: [url matches '/profile$']
