-- A journal of format 1 with two renews in flight, as release 8bf8a56 wrote it. Never edit this.
PRAGMA application_id = 1701867633;
PRAGMA user_version = 1;
CREATE TABLE writes (
     seq INTEGER PRIMARY KEY,
     id TEXT NOT NULL UNIQUE,
     time INTEGER NOT NULL,
     key TEXT,
     fingerprint TEXT,
     standing TEXT NOT NULL,
     settled_at INTEGER,
     unannounced INTEGER NOT NULL DEFAULT 0,
     entry TEXT NOT NULL
   );
CREATE INDEX writes_by_key ON writes (key) WHERE key IS NOT NULL;
CREATE INDEX writes_by_fingerprint ON writes (fingerprint) WHERE fingerprint IS NOT NULL;
CREATE INDEX writes_by_settling ON writes (settled_at);
CREATE INDEX writes_unannounced ON writes (seq) WHERE unannounced = 1;
CREATE TABLE subjects (
     subject TEXT NOT NULL,
     seq INTEGER NOT NULL REFERENCES writes ON DELETE CASCADE,
     PRIMARY KEY (seq, subject)
   ) WITHOUT ROWID;
CREATE INDEX subjects_by_name ON subjects (subject);
CREATE TABLE notes (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO writes VALUES(1,'1b27ff9d34330832',1798151077294,'create-applied',NULL,'done',1798151077326,0,'{"settledAt":1798151077326,"id":"1b27ff9d34330832","time":1798151077294,"account":"reg-a (ote)","command":"createDomain","data":{"name":"applied.test","authInfo":"Given-123"},"subjects":["domain:applied.test"],"key":"create-applied","attempts":[{"transactionId":"ebcd0141-4da7-4e6f-a775-c11e7c96181d","time":1798151077300,"registryTime":1798151077274}],"choices":{},"result":{"outcome":"done","resultCode":1000,"resultMessage":"Command completed successfully","data":{"name":"applied.test","crDate":"2026-12-24T22:24:37.313Z","exDate":"2027-12-24T22:24:37.313Z"},"transactionId":"ebcd0141-4da7-4e6f-a775-c11e7c96181d","serverTransactionId":"90022D89FABB-2","extension":{"fee":{"currency":"USD","amount":"12.00","fees":[{"amount":"12.00","description":"create"}],"credits":[]}},"raw":"<?xml version=\"1.0\" encoding=\"UTF-8\"?><epp xmlns=\"urn:ietf:params:xml:ns:epp-1.0\"><response><result code=\"1000\"><msg>Command completed successfully</msg></result><resData><domain:creData xmlns:domain=\"urn:ietf:params:xml:ns:domain-1.0\"><domain:name>applied.test</domain:name><domain:crDate>2026-12-24T22:24:37.313Z</domain:crDate><domain:exDate>2027-12-24T22:24:37.313Z</domain:exDate></domain:creData></resData><extension><fee:creData xmlns:fee=\"urn:ietf:params:xml:ns:epp:fee-1.0\"><fee:currency>USD</fee:currency><fee:fee description=\"create\">12.00</fee:fee></fee:creData></extension><trID><clTRID>ebcd0141-4da7-4e6f-a775-c11e7c96181d</clTRID><svTRID>90022D89FABB-2</svTRID></trID></response></epp>"}}');
INSERT INTO writes VALUES(2,'374c5ae384d2a2a4',1798151077334,'create-unapplied',NULL,'done',1798151077345,0,'{"settledAt":1798151077345,"id":"374c5ae384d2a2a4","time":1798151077334,"account":"reg-a (ote)","command":"createDomain","data":{"name":"unapplied.test","authInfo":"Given-123"},"subjects":["domain:unapplied.test"],"key":"create-unapplied","attempts":[{"transactionId":"7015029f-19da-422c-a80f-bf0eea6295df","time":1798151077334,"registryTime":1798151077308}],"choices":{},"result":{"outcome":"done","resultCode":1000,"resultMessage":"Command completed successfully","data":{"name":"unapplied.test","crDate":"2026-12-24T22:24:37.342Z","exDate":"2027-12-24T22:24:37.342Z"},"transactionId":"7015029f-19da-422c-a80f-bf0eea6295df","serverTransactionId":"90022D89FABB-4","extension":{"fee":{"currency":"USD","amount":"12.00","fees":[{"amount":"12.00","description":"create"}],"credits":[]}},"raw":"<?xml version=\"1.0\" encoding=\"UTF-8\"?><epp xmlns=\"urn:ietf:params:xml:ns:epp-1.0\"><response><result code=\"1000\"><msg>Command completed successfully</msg></result><resData><domain:creData xmlns:domain=\"urn:ietf:params:xml:ns:domain-1.0\"><domain:name>unapplied.test</domain:name><domain:crDate>2026-12-24T22:24:37.342Z</domain:crDate><domain:exDate>2027-12-24T22:24:37.342Z</domain:exDate></domain:creData></resData><extension><fee:creData xmlns:fee=\"urn:ietf:params:xml:ns:epp:fee-1.0\"><fee:currency>USD</fee:currency><fee:fee description=\"create\">12.00</fee:fee></fee:creData></extension><trID><clTRID>7015029f-19da-422c-a80f-bf0eea6295df</clTRID><svTRID>90022D89FABB-4</svTRID></trID></response></epp>"}}');
INSERT INTO writes VALUES(3,'03781590a9cf0ae1',1798151077353,'renew-applied',NULL,'open',NULL,0,'{"id":"03781590a9cf0ae1","time":1798151077353,"account":"reg-a (ote)","command":"renewDomain","data":{"name":"applied.test","curExpDate":"2034-03-01"},"subjects":["domain:applied.test"],"key":"renew-applied","attempts":[{"transactionId":"207e60f0-dbed-4aad-be5d-a964a9b1c2e5","time":1798151077361,"registryTime":1798151077335}],"choices":{"curExpDate":"2034-03-01","before":{"state":"found","exDate":"2034-03-01T08:00:00.000Z","clID":"reg-a","pendingRenew":false}}}');
INSERT INTO writes VALUES(4,'deb964ef3cc7de93',1798151081357,'renew-unapplied',NULL,'open',NULL,0,'{"id":"deb964ef3cc7de93","time":1798151081357,"account":"reg-a (ote)","command":"renewDomain","data":{"name":"unapplied.test","curExpDate":"2034-03-01"},"subjects":["domain:unapplied.test"],"key":"renew-unapplied","attempts":[{"transactionId":"cc155783-a270-441f-85da-86adec0d52d1","time":1798151081362,"registryTime":1798151081359}],"choices":{"curExpDate":"2034-03-01","before":{"state":"found","exDate":"2034-03-01T08:00:00.000Z","clID":"reg-a","pendingRenew":false}}}');
INSERT INTO subjects VALUES('domain:applied.test',1);
INSERT INTO subjects VALUES('domain:applied.test',3);
INSERT INTO subjects VALUES('domain:unapplied.test',2);
INSERT INTO subjects VALUES('domain:unapplied.test',4);
