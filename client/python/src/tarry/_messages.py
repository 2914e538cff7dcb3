"""The messages of proto/tarry.proto, made from its compiled descriptor.

Generated modules tie a package to a range of protobuf's versions, and a descriptor does not. It has
a pool of its own, so it cannot clash with stubs that the program has generated for itself.
"""

from functools import cache
from importlib.resources import files
from typing import Any

from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

Message = Any

_pool = descriptor_pool.DescriptorPool()
_pool.Add(descriptor_pb2.FileDescriptorSet.FromString(
    (files(__package__) / "tarry.binpb").read_bytes()).file[0])
_service = _pool.FindServiceByName("tarry.v1.Evaluator")
# Protobuf 4.22 added the first, and 6 removed the second.
_class_of = (getattr(message_factory, "GetMessageClass", None)
             or message_factory.MessageFactory(_pool).GetPrototype)
Data = _class_of(_pool.FindMessageTypeByName("tarry.v1.Data"))


@cache
def request_type(method: str) -> Any:
    return _class_of(_service.methods_by_name[method].input_type)


@cache
def response_type(method: str) -> Any:
    return _class_of(_service.methods_by_name[method].output_type)


def enum_name(message: Message, field: str) -> str:
    """Such as "waiting_for_input" for a `state` of STATE_WAITING_FOR_INPUT."""
    values = message.DESCRIPTOR.fields_by_name[field].enum_type.values_by_number
    value = values.get(getattr(message, field))
    return str(value.name).partition("_")[2].lower() if value else "unspecified"
