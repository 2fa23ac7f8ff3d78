-- A film schema that SQLite and PostgreSQL both accept.
CREATE TABLE movie (
    id INTEGER PRIMARY KEY,
    title TEXT NOT NULL,
    year INTEGER,
    budget NUMERIC(12, 2),
    rating DOUBLE PRECISION,
    released DATE,
    added TIMESTAMP,
    colour BOOLEAN,
    sequel_of INTEGER REFERENCES movie (id)
);
CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT NOT NULL, born INTEGER);
CREATE TABLE "character" (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE role (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
CREATE TABLE "cast" (
    id INTEGER PRIMARY KEY,
    movie_id INTEGER NOT NULL REFERENCES movie (id),
    person_id INTEGER NOT NULL REFERENCES person (id),
    character_id INTEGER REFERENCES "character" (id),
    role_id INTEGER NOT NULL REFERENCES role (id),
    billing INTEGER
);
CREATE TABLE movie_info (
    id INTEGER PRIMARY KEY,
    movie_id INTEGER NOT NULL REFERENCES movie (id),
    kind TEXT NOT NULL,
    info TEXT
);
CREATE TABLE genre (code TEXT NOT NULL PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE movie_genre (
    movie_id INTEGER NOT NULL REFERENCES movie (id),
    genre TEXT NOT NULL REFERENCES genre (code),
    PRIMARY KEY (movie_id, genre)
);
CREATE TABLE vote (movie_id INTEGER REFERENCES movie (id), stars INTEGER);

CREATE INDEX movie_title ON movie (title);
CREATE INDEX person_name ON person (name);
CREATE INDEX character_name ON "character" (name);
CREATE INDEX cast_movie ON "cast" (movie_id);
CREATE INDEX cast_person ON "cast" (person_id);
CREATE INDEX cast_character ON "cast" (character_id);
CREATE INDEX cast_role ON "cast" (role_id);
CREATE INDEX movie_info_movie ON movie_info (movie_id);
