"""A TLS server on loopback without secure renegotiation (RFC 5746), which OpenSSL, and so Node, always offers.

Usage: legacy-server.py CERTIFICATE KEY VERSION. It prints its port, and only shakes hands.
"""
import ctypes
import socket
import sys

SERVER, PEM, CERTIFICATE = 1, 1, 1
gnutls = ctypes.CDLL("libgnutls.so.30")
certificate, key, version = (word.encode() for word in sys.argv[1:])
priority = b"NORMAL:%DISABLE_SAFE_RENEGOTIATION:-VERS-ALL:+VERS-TLS" + version

credentials = ctypes.c_void_p()
gnutls.gnutls_certificate_allocate_credentials(ctypes.byref(credentials))
assert gnutls.gnutls_certificate_set_x509_key_file(credentials, certificate, key, PEM) == 0

listener = socket.create_server(("127.0.0.1", 0))
print(listener.getsockname()[1], flush=True)
connections = []
while True:
    connection, _ = listener.accept()
    connections.append(connection)
    session = ctypes.c_void_p()
    gnutls.gnutls_init(ctypes.byref(session), SERVER)
    assert gnutls.gnutls_priority_set_direct(session, priority, None) == 0
    gnutls.gnutls_credentials_set(session, CERTIFICATE, credentials)
    gnutls.gnutls_transport_set_int2(session, connection.fileno(), connection.fileno())
    result = gnutls.gnutls_handshake(session)
    if result < 0:
        gnutls.gnutls_alert_send_appropriate(session, result)
