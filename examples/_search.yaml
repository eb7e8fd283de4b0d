vars: { word: the }
tasks:
  - id: search
    url: /books
    query: { title: '{{ vars.word }}', page: '{{ vars.page }}' }
