defaults:
  headers: { Accept: application/json }
tasks:
  - id: person
    params: [id]
    url: /people/{{ id }}
    expect:
      assert: [body.last == id]

  - id: everyone_is_readable
    concurrency: 1
    pipeline: >
      [[7, 8, 9]] * [person($1)]

  - id: all_checks_together
    method: post
    url: /status/422
    json: { name: "O'Brien", password: hunter2-hunter2 }
    expect:
      status: 201
      headers: { content-type: text/html }
      body: { ids: [1, 2, 4], cals: 1 }
      schema: { type: object, required: [id] }

  - id: dependant
    url: /{{ all_checks_together.body.last }}
