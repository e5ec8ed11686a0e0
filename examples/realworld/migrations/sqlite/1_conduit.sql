CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    username TEXT NOT NULL,
    email TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    bio TEXT,
    image TEXT
);
CREATE UNIQUE INDEX unique_username ON users (username);
CREATE UNIQUE INDEX unique_email ON users (lower(email));

CREATE TABLE follows (
    follower_id BIGINT NOT NULL REFERENCES users,
    followed_id BIGINT NOT NULL REFERENCES users,
    PRIMARY KEY (follower_id, followed_id)
);

CREATE TABLE articles (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    author_id BIGINT NOT NULL REFERENCES users,
    slug TEXT NOT NULL UNIQUE,
    title TEXT NOT NULL,
    description TEXT NOT NULL,
    body TEXT NOT NULL,
    created_at TEXT NOT NULL,
    updated_at TEXT NOT NULL
);
CREATE INDEX articles_by_author ON articles (author_id);

CREATE TABLE tags (
    article_id BIGINT NOT NULL REFERENCES articles ON DELETE CASCADE,
    name TEXT NOT NULL,
    PRIMARY KEY (article_id, name)
);
CREATE INDEX tags_by_name ON tags (name);

CREATE TABLE favorites (
    article_id BIGINT NOT NULL REFERENCES articles ON DELETE CASCADE,
    user_id BIGINT NOT NULL REFERENCES users,
    PRIMARY KEY (article_id, user_id)
);
CREATE INDEX favorites_by_user ON favorites (user_id);

CREATE TABLE comments (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    article_id BIGINT NOT NULL REFERENCES articles ON DELETE CASCADE,
    author_id BIGINT NOT NULL REFERENCES users,
    body TEXT NOT NULL,
    created_at TEXT NOT NULL
);
CREATE INDEX comments_by_article ON comments (article_id);

CREATE TABLE secrets (name TEXT PRIMARY KEY, value BLOB NOT NULL);
