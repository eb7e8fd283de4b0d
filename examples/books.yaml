defaults:
  base_url: http://127.0.0.1:3000

tasks:
  - id: books
    url: /books
    expect:
      status: 200
      body: { count: 7 }
    extract: { ids: '$.results[*].id' }

  - id: book
    params: [id]
    url: /books/{{ id }}
    expect:
      assert: [body.id == id]

  - id: every_listed_book_opens
    pipeline: books() >> [books.ids] * [book($1)]
