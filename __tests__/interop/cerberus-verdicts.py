"""Reads [rules, options, document] cases as JSON. Prints each one's messages, or null where Cerberus raises."""
import json
import sys

from cerberus import Validator


class Current(Validator):
    """Since 1.3.5, anyof and its kin are skipped for null. Debian has 1.3.2."""

    def _validate_nullable(self, nullable, field, value):
        """{'type': 'boolean'}"""
        super()._validate_nullable(nullable, field, value)
        if value is None:
            self._drop_remaining_rules('allof', 'anyof', 'noneof', 'oneof')


def flatten(errors, path):
    for field, entries in errors.items():
        for entry in entries:
            if isinstance(entry, dict):
                yield from flatten(entry, f'{path}/{field}')
            else:
                yield f'{path}/{field}: {entry}'


def messages(rules, options, document):
    try:
        validator = Current(rules, **options)
        validator.validate(document, normalize=False)
        return list(flatten(validator.errors, ''))
    except Exception:
        return None


json.dump([messages(*case) for case in json.load(sys.stdin)], sys.stdout)
