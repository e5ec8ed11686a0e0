-- Triggers log each change in the transaction that makes it, whichever process that is in.
CREATE TABLE changes (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    action     TEXT    NOT NULL,
    subject    TEXT    NOT NULL,
    subject_id INTEGER NOT NULL
) STRICT;

CREATE TRIGGER changes_pruned AFTER INSERT ON changes BEGIN
    DELETE FROM changes WHERE id <= new.id - 10000;
END;

CREATE TRIGGER user_created AFTER INSERT ON users BEGIN
    INSERT INTO changes (action, subject, subject_id) VALUES ('created', 'user', new.id);
END;

CREATE TRIGGER user_updated AFTER UPDATE ON users BEGIN
    INSERT INTO changes (action, subject, subject_id) VALUES ('updated', 'user', new.id);
END;

CREATE TRIGGER user_deleted AFTER DELETE ON users BEGIN
    INSERT INTO changes (action, subject, subject_id) VALUES ('deleted', 'user', old.id);
END;

CREATE TRIGGER department_created AFTER INSERT ON departments BEGIN
    INSERT INTO changes (action, subject, subject_id) VALUES ('created', 'department', new.id);
END;

CREATE TRIGGER department_updated AFTER UPDATE ON departments BEGIN
    INSERT INTO changes (action, subject, subject_id) VALUES ('updated', 'department', new.id);
END;

CREATE TRIGGER department_deleted AFTER DELETE ON departments BEGIN
    INSERT INTO changes (action, subject, subject_id) VALUES ('deleted', 'department', old.id);
END;
