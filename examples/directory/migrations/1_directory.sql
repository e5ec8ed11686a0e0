-- AUTOINCREMENT keeps a deleted row's URI from ever naming another row.
CREATE TABLE users (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    name    TEXT    NOT NULL,
    version INTEGER NOT NULL DEFAULT 1
) STRICT;

CREATE TABLE departments (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    name    TEXT    NOT NULL,
    version INTEGER NOT NULL DEFAULT 1
) STRICT;

CREATE TABLE members (
    department INTEGER NOT NULL REFERENCES departments ON DELETE CASCADE,
    user       INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    PRIMARY KEY (department, user)
) STRICT, WITHOUT ROWID;

CREATE INDEX members_by_user ON members (user);

-- A department shows its members, so its version changes with them.
CREATE TRIGGER member_joined AFTER INSERT ON members BEGIN
    UPDATE departments SET version = version + 1 WHERE id = new.department;
END;

CREATE TRIGGER member_left AFTER DELETE ON members BEGIN
    UPDATE departments SET version = version + 1 WHERE id = old.department;
END;
