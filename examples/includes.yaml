name: A visit
includes: [_visit/sign-in.yaml, _visit/profile.yaml]
