-- A PostgreSQL journal as format 1 wrote it. Never edit this: every later version must open it.
CREATE TABLE eppq_format (
    version integer NOT NULL
);
CREATE TABLE eppq_logins (
    login text NOT NULL,
    id integer NOT NULL,
    term integer DEFAULT 0 NOT NULL,
    owner text,
    heir text,
    changed_at timestamp with time zone DEFAULT now() NOT NULL
);
ALTER TABLE eppq_logins ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME eppq_logins_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE eppq_notes (
    login text NOT NULL,
    name text NOT NULL,
    value text NOT NULL
);
CREATE TABLE eppq_supervisors (
    id text NOT NULL,
    host text NOT NULL,
    backend integer NOT NULL,
    posted_at timestamp with time zone NOT NULL,
    bulletin text NOT NULL
);
CREATE TABLE eppq_writes (
    seq bigint NOT NULL,
    login text NOT NULL,
    id text NOT NULL,
    version integer NOT NULL,
    "time" bigint NOT NULL,
    key text,
    fingerprint text,
    subjects text[] NOT NULL,
    standing text NOT NULL,
    settled_at bigint,
    unannounced boolean NOT NULL,
    entry text NOT NULL
);
ALTER TABLE eppq_writes ALTER COLUMN seq ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME eppq_writes_seq_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
INSERT INTO eppq_format VALUES (1);
INSERT INTO eppq_logins OVERRIDING SYSTEM VALUE VALUES ('ote-a', 1, 1, NULL, NULL, '2026-12-23 06:30:29.861792+00');
INSERT INTO eppq_writes OVERRIDING SYSTEM VALUE VALUES (1, 'ote-a', '9a42021ea9d6657c', 1, 1797873862102, 'order-1', NULL, '{domain:kept.test}', 'done', 1797873862132, false, '{"settledAt":1797873862132,"id":"9a42021ea9d6657c","time":1797873862102,"account":"reg-a (ote)","command":"createDomain","data":{"name":"kept.test","period":2},"subjects":["domain:kept.test"],"key":"order-1","attempts":[{"transactionId":"574ed709-ae80-4429-9e1d-28d03bf64d76","time":1797873862103,"registryTime":1797873862089}],"choices":{"authInfo":"EG#uQUbaAW2BtAfU"},"result":{"outcome":"done","resultCode":1000,"resultMessage":"Command completed successfully","data":{"name":"kept.test","crDate":"2026-12-21T17:24:22.123Z","exDate":"2028-12-21T17:24:22.123Z","authInfo":"EG#uQUbaAW2BtAfU"},"transactionId":"574ed709-ae80-4429-9e1d-28d03bf64d76","serverTransactionId":"A6340DFAF48F-2","extension":{"fee":{"currency":"USD","amount":"24.00","fees":[{"amount":"24.00","description":"create"}],"credits":[]}},"raw":"<?xml version=\"1.0\" encoding=\"UTF-8\"?><epp xmlns=\"urn:ietf:params:xml:ns:epp-1.0\"><response><result code=\"1000\"><msg>Command completed successfully</msg></result><resData><domain:creData xmlns:domain=\"urn:ietf:params:xml:ns:domain-1.0\"><domain:name>kept.test</domain:name><domain:crDate>2026-12-21T17:24:22.123Z</domain:crDate><domain:exDate>2028-12-21T17:24:22.123Z</domain:exDate></domain:creData></resData><extension><fee:creData xmlns:fee=\"urn:ietf:params:xml:ns:epp:fee-1.0\"><fee:currency>USD</fee:currency><fee:fee description=\"create\">24.00</fee:fee></fee:creData></extension><trID><clTRID>574ed709-ae80-4429-9e1d-28d03bf64d76</clTRID><svTRID>A6340DFAF48F-2</svTRID></trID></response></epp>"}}');
INSERT INTO eppq_writes OVERRIDING SYSTEM VALUE VALUES (2, 'ote-a', '536b9e6c70576ec9', 1, 1797873862146, 'order-2', NULL, '{domain:unsettled.test}', 'unknown', NULL, false, '{"id":"536b9e6c70576ec9","time":1797873862146,"account":"reg-a (ote)","command":"createDomain","data":{"name":"unsettled.test"},"subjects":["domain:unsettled.test"],"key":"order-2","attempts":[{"transactionId":"f3719453-f282-40da-9065-f3b363631b21","time":1797873862147,"registryTime":1797873862133}],"choices":{"authInfo":"7=!3CRXh5wJcGMpp"},"doubt":{"reason":"it could not be settled within 300 ms; eppq keeps trying","final":false}}');
SELECT pg_catalog.setval('eppq_logins_id_seq', 1, true);
SELECT pg_catalog.setval('eppq_writes_seq_seq', 2, true);
ALTER TABLE ONLY eppq_logins
    ADD CONSTRAINT eppq_logins_pkey PRIMARY KEY (login);
ALTER TABLE ONLY eppq_notes
    ADD CONSTRAINT eppq_notes_pkey PRIMARY KEY (login, name);
ALTER TABLE ONLY eppq_supervisors
    ADD CONSTRAINT eppq_supervisors_pkey PRIMARY KEY (id);
ALTER TABLE ONLY eppq_writes
    ADD CONSTRAINT eppq_writes_pkey PRIMARY KEY (id, login);
CREATE INDEX eppq_writes_by_fingerprint ON eppq_writes USING btree (fingerprint, login) WHERE (fingerprint IS NOT NULL);
CREATE INDEX eppq_writes_by_key ON eppq_writes USING btree (key, login) WHERE (key IS NOT NULL);
CREATE INDEX eppq_writes_by_settling ON eppq_writes USING btree (login, settled_at) WHERE (settled_at IS NOT NULL);
CREATE INDEX eppq_writes_by_subject ON eppq_writes USING gin (subjects) WITH (fastupdate=off);
CREATE INDEX eppq_writes_in_order ON eppq_writes USING btree (login, seq) WHERE (seq > 0);
CREATE INDEX eppq_writes_unannounced ON eppq_writes USING btree (login) WHERE unannounced;
CREATE INDEX eppq_writes_unsettled ON eppq_writes USING btree (login, seq) WHERE (settled_at IS NULL);
