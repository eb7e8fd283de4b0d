defaults:
  base_url: http://localhost:50051
  proto: _protos/greet.proto

tasks:
  - id: hello
    type: grpc
    method: greet.Greeter/SayHello
    message: { name: Ada, member_id: 9007199254740993 }
    expect:
      body: { text: Hello Ada, memberId: '9007199254740993', visits: 0 }
      assert: ["trailers['x-served-by'] == 'greeter'"]

  - id: nameless
    type: grpc
    method: greet.Greeter/SayHello
    expect:
      status: INVALID_ARGUMENT
      body:
        message: a name is required
        details:
          - '@type': type.googleapis.com/google.rpc.BadRequest
            fieldViolations: [{ field: name }]

  - id: everyone
    type: grpc
    method: greet.Greeter/GreetAll
    messages: [{ name: Ada }, { name: Grace }]
    expect:
      body: { text: Hello Ada and Grace }

  - id: watch
    type: grpc
    method: greet.Greeter/Watch
    message: { name: Ada }
    events: 2
    expect:
      body: [{ visits: 1 }, { visits: 2 }]

  - id: greet
    type: grpc
    params: [name]
    method: greet.Greeter/SayHello
    message: { name: '{{ name }}' }

  - id: strangers_are_unknown
    pipeline: greet('Nobody', expect='NOT_FOUND')
    assert: ["greet.status == 'NOT_FOUND'"]
