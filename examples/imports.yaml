imports: [_search.yaml]
vars: { word: engine, page: 1 }
tasks:
  - id: the_imported_file_wins
    pipeline: search()
    assert:
      - ends_with(search.request.url, '/books?title=the&page=1')
      - vars.word == 'engine'
