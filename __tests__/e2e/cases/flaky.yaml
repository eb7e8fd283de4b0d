# flags: --retries 1
tasks:
  - { id: steady, url: /a }
  - { id: flaky, url: /after/2/k }
