"""Authorities and time-stamp tokens made by OpenSSL."""

import subprocess

from asn1crypto import tsp
from pyhanko.sign.timestamps import TimeStamper

AUTHORITY = "-addext basicConstraints=critical,CA:TRUE -addext keyUsage=critical,keyCertSign"
P256 = "-newkey ec -pkeyopt ec_paramgen_curve:P-256"


def openssl(folder, line):
    done = subprocess.run(["openssl", *line.split()], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def certificate(folder, name, options, subject=None, carried=None):
    """Writes NAME.key, NAME.crt and NAME.p12, whose password is "pw". Returns the last's path."""
    openssl(
        folder,
        f"req -x509 -nodes -utf8 -subj /CN={subject or name} -days 9000 "
        f"-keyout {name}.key -out {name}.crt -config /dev/null {options}",
    )
    chain = f"-certfile {carried}.crt" if carried else ""
    openssl(
        folder,
        f"pkcs12 -export -in {name}.crt -inkey {name}.key {chain} -out {name}.p12 -passout pass:pw",
    )
    return str(folder / f"{name}.p12")


def time_stamp_reply(folder, query, digests="sha256"):
    if not (folder / "tsa.crt").exists():
        certificate(folder, "tsa", f"{P256} -addext extendedKeyUsage=critical,timeStamping")
    (folder / "tsa.cnf").write_text(
        "[tsa]\ndefault_tsa=own\n[own]\nserial=serial\nsigner_digest=sha256\n"
        f"default_policy=1.2.3.4\ndigests={digests}\ness_cert_id_alg=sha256\n"
    )
    (folder / "query").write_bytes(query)
    openssl(
        folder,
        "ts -reply -config tsa.cnf -queryfile query -signer tsa.crt -inkey tsa.key -out reply",
    )
    return (folder / "reply").read_bytes()


def local_time_stamper(folder):
    class Local(TimeStamper):
        async def async_request_tsa_response(self, req):
            return tsp.TimeStampResp.load(time_stamp_reply(folder, req.dump()))

    return Local()
