name: Profile
tasks:
  # Sends the cookie that sign-in.yaml got, and reads one of its tests.
  - id: profile
    url: /profile
    expect:
      assert: [body.user == sign_in.user]
