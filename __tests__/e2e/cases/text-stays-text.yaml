tasks:
  - id: a
    name: "::error::one\n::error::two \e[31m##[error]three"
    method: post
    url: /status/500
    body: "$(touch x) '\n::stop-commands::x ##[group]"
