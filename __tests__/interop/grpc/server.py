"""Serves kinds.Mirror with grpcio. Usage: server.py ADDRESS DESCRIPTOR_SET"""
import sys
from concurrent.futures import ThreadPoolExecutor

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool, json_format, message_factory, wrappers_pb2

address, set_path = sys.argv[1:]
pool = descriptor_pool.DescriptorPool()
with open(set_path, "rb") as set_file:
    for file in descriptor_pb2.FileDescriptorSet.FromString(set_file.read()).file:
        pool.Add(file)
factory = message_factory.MessageFactory(pool)
factory.GetMessages(["kinds/proto2.proto"])


def find_class(name):
    return factory.GetPrototype(pool.FindMessageTypeByName(name))


All, Number, Reason = (find_class(f"kinds.{name}") for name in ("All", "Number", "Reason"))


def echo(request, context):
    # In proto2, Python would also print the fields that are not set.
    text = json_format.MessageToJson(
        request, including_default_value_fields=isinstance(request, All), descriptor_pool=pool, indent=None
    )
    context.set_trailing_metadata([("python-json", text)])
    return request


def count(request, context):
    yield from (Number(n=n) for n in range(abs(request.n)))
    if request.n < 0:
        context.abort(grpc.StatusCode.DATA_LOSS, "lost count")


def encode_field(number, content):
    """A field that holds bytes. The first byte of a BytesValue is its tag."""
    return bytes([number << 3 | 2]) + wrappers_pb2.BytesValue(value=content).SerializeToString()[1:]


def refuse(_request, context):
    def detail(name, content):
        return encode_field(3, encode_field(1, b"type.googleapis.com/" + name) + encode_field(2, content))

    details = detail(b"google.rpc.ErrorInfo", encode_field(1, b"NO_STOCK"))
    details += detail(b"kinds.Reason", Reason(why="sold out").SerializeToString())
    context.set_trailing_metadata([("grpc-status-details-bin", details)])
    context.abort(grpc.StatusCode.FAILED_PRECONDITION, "café: 100%")


def reflect(requests, _context):
    """Sends one file at a time, without its imports, as the servers in C++ and Java may."""
    for request in requests:
        find = pool.FindFileByName if request[0] >> 3 == 3 else pool.FindFileContainingSymbol
        try:
            yield encode_field(4, encode_field(1, find(request[2:].decode()).serialized_pb))
        except KeyError:
            yield encode_field(7, b"\x08\x05")


METHODS = {
    "Echo": (grpc.unary_unary_rpc_method_handler, echo),
    "EchoOld": (grpc.unary_unary_rpc_method_handler, echo),
    "Parse": (
        grpc.unary_unary_rpc_method_handler,
        lambda request, context: echo(json_format.Parse(request.value, All(), descriptor_pool=pool), context),
    ),
    "Sum": (grpc.stream_unary_rpc_method_handler, lambda requests, _: Number(n=sum(item.n for item in requests))),
    "Count": (grpc.unary_stream_rpc_method_handler, count),
    "Double": (grpc.stream_stream_rpc_method_handler, lambda requests, _: (Number(n=2 * item.n) for item in requests)),
    "Refuse": (grpc.unary_unary_rpc_method_handler, refuse),
}

handlers = {}
for method in pool.FindServiceByName("kinds.Mirror").methods:
    create_handler, handle = METHODS[method.name]
    parse = find_class(method.input_type.full_name).FromString
    handlers[method.name] = create_handler(handle, parse, lambda message: message.SerializeToString())
reflection = {"ServerReflectionInfo": grpc.stream_stream_rpc_method_handler(reflect)}

server = grpc.server(ThreadPoolExecutor(8), options=[("grpc.so_reuseport", 0)])
server.add_generic_rpc_handlers(
    [
        grpc.method_handlers_generic_handler("kinds.Mirror", handlers),
        grpc.method_handlers_generic_handler("grpc.reflection.v1alpha.ServerReflection", reflection),
    ]
)
server.add_insecure_port(address)
server.start()
server.wait_for_termination()
