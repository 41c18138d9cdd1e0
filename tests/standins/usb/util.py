CTRL_IN, CTRL_TYPE_CLASS = 0x80, 0x20
CTRL_RECIPIENT_INTERFACE, CTRL_RECIPIENT_ENDPOINT = 1, 2


def build_request_type(direction, kind, recipient):
    return direction | kind | recipient


def endpoint_direction(address):
    return address & 0x80


def endpoint_type(attributes):
    return attributes & 3


def find_descriptor(parent, find_all=False, custom_match=None, **wanted):
    found = [
        each
        for each in parent
        if all(getattr(each, key) == value for key, value in wanted.items())
        and (custom_match is None or custom_match(each))
    ]
    return found if find_all else next(iter(found), None)


def dispose_resources(device):
    pass
