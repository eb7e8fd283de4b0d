# flags: --tags smoek
tasks:
  - { id: a, url: /a, tags: [smoke] }
