"""What a user may do with a vessel. `vessels.access` says who has which."""

from enum import StrEnum


class Right(StrEnum):
    # The particulars, the factors, and signed documents that name no cargo or port.
    SEE = "see"
    READ_LOG = "read_log"
    WRITE_LOG = "write_log"
    INVITE = "invite"
    MANAGE = "manage"
    SIGN_FOR_VESSEL = "sign_for_vessel"
    INSPECT = "inspect"
    KEEP_TANKS = "keep_tanks"
    CALIBRATE = "calibrate"
    CERTIFY = "certify"
    POST_SHORE_FIGURE = "post_shore_figure"
