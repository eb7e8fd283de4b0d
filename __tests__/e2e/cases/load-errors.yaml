tasks:
  - id: login
    mehtod: post
    url: /login

  - id: list
    url: /people
    extract: { ids: '$[*].id', broken: '$[' }

  - id: person
    params: [id]
    url: /people/{{ idd }}
    expect: { schema: missing.json }

  - id: fine
    params: [id]
    url: /{{ id }}
    extract: { token: $.token }

  - id: flow
    pipeline: >
      logn() >> fine(1, 2)
      >> [1, 2] * [fine($1)]
      >> fine(fine.tokn)

  - id: login
    url: /again
