from django.core.exceptions import ValidationError


class Conflict(ValidationError):
    """The request was sound, but what it acts on has changed in the meantime."""
