-- Queries that must give the same rows as their translations, in SQLite and in PostgreSQL.
-- A case is a comment that names it and a statement, and blank lines divide the cases.
-- Rows are compared in order if the statement has ORDER BY. A name may start with the one
-- database that the case is for.

-- a film's info by title
SELECT i.kind, i.info FROM movie m JOIN movie_info i ON i.movie_id = m.id
WHERE m.title = 'Salt Harbour';

-- a person's roles and films
SELECT r.name AS role, m.title FROM person p, "cast" c, role r, movie m
WHERE c.person_id = p.id AND c.role_id = r.id AND c.movie_id = m.id AND p.name = 'Ada Quill';

-- who played a character in a film
SELECT p.name FROM "cast" c JOIN person p ON p.id = c.person_id
JOIN "character" ch ON ch.id = c.character_id JOIN movie m ON m.id = c.movie_id
WHERE ch.name = 'Keeper' AND m.title = 'Salt Harbour';

-- all cast of one role
SELECT p.name, m.title FROM role r JOIN "cast" c ON c.role_id = r.id
JOIN person p ON p.id = c.person_id JOIN movie m ON m.id = c.movie_id WHERE r.name = 'actor';

-- everything about a film
SELECT m.*, i.kind, i.info, p.name, r.name, ch.name FROM movie m
LEFT JOIN movie_info i ON i.movie_id = m.id LEFT JOIN "cast" c ON c.movie_id = m.id
LEFT JOIN person p ON p.id = c.person_id LEFT JOIN role r ON r.id = c.role_id
LEFT JOIN "character" ch ON ch.id = c.character_id WHERE m.title = 'Salt Harbour';

-- every column of every type
SELECT * FROM movie;

-- repeated rows without a primary key
SELECT * FROM vote;

-- a self-reference
SELECT a.title, b.title FROM movie a LEFT JOIN movie b ON b.id = a.sequel_of;

-- a left join from a row that a left join did not find
SELECT m.title, c.id, ch.name FROM movie m LEFT JOIN "cast" c ON c.movie_id = m.id
LEFT JOIN "character" ch ON ch.id = c.character_id;

-- a condition in ON keeps the left row
SELECT m.title, c.billing FROM movie m LEFT JOIN "cast" c ON c.movie_id = m.id AND c.billing > 1 AND m.year < 1995;

-- the same condition in WHERE drops it
SELECT m.title, c.billing FROM movie m LEFT JOIN "cast" c ON c.movie_id = m.id WHERE c.billing > 1;

-- an inner join after a left join
SELECT m.title, p.name FROM movie m LEFT JOIN "cast" c ON c.movie_id = m.id JOIN person p ON p.id = c.person_id;

-- rows with no match
SELECT p.name FROM person p LEFT JOIN "cast" c ON c.person_id = p.id WHERE c.id IS NULL;

-- a join that is no foreign key
SELECT i.id, m.id FROM movie_info i LEFT JOIN movie m ON m.title = i.info;

-- NULL joins nothing, not even NULL
SELECT a.id, b.id FROM movie a JOIN movie b ON a.year = b.year;

-- a join of two children
SELECT v.stars, i.kind FROM vote v JOIN movie_info i USING (movie_id);

-- a cross join
SELECT r.name, g.name FROM role r CROSS JOIN genre g;

-- through a link table
SELECT m.title, g.name FROM movie m JOIN movie_genre l ON l.movie_id = m.id JOIN genre g ON g.code = l.genre;

-- a link table by itself
SELECT * FROM movie_genre;

-- left joins through a link table
SELECT m.title, l.movie_id, g.name FROM movie m LEFT JOIN movie_genre l ON l.movie_id = m.id
LEFT JOIN genre g ON g.code = l.genre;

-- a left join back to the end that a link did not reach
SELECT m.id, again.id FROM movie m LEFT JOIN movie_genre l ON l.movie_id = m.id
LEFT JOIN movie again ON again.id = l.movie_id;

-- a link table twice
SELECT a.movie_id, b.movie_id FROM movie_genre a JOIN movie_genre b ON a.genre = b.genre AND a.movie_id < b.movie_id;

-- NOT of unknown is unknown
SELECT id FROM movie WHERE NOT (year > 1995);

-- unknown OR true is true
SELECT id FROM movie WHERE year <> 1994 OR title LIKE '%100%' OR NOT (rating > 6 AND id = 1);

-- IN and BETWEEN
SELECT id FROM movie WHERE year IN (1951, 1994, NULL) AND id NOT BETWEEN 2 AND 3;

-- NOT IN with a NULL finds nothing
SELECT count(*) FROM movie WHERE year NOT IN (1951, NULL);

-- a number in quotes
SELECT id FROM movie WHERE year = '1994';

-- numbers of three types
SELECT id FROM movie WHERE budget = 1200.5 OR budget = 3000 OR rating = 8 OR budget < rating;

-- each database's rule for case in LIKE
SELECT title FROM movie WHERE title LIKE 'salt h_rbour%' OR title LIKE 'été%';

-- LIKE with an escape, and with the marks of regular expressions
SELECT id FROM movie WHERE title LIKE '%100!%' ESCAPE '!' OR title LIKE '%(2.0)' OR title LIKE 'S.*';

-- LIKE across lines
SELECT id FROM movie_info WHERE info LIKE 'Two%plot' OR info NOT LIKE '%or%';

-- quotes and backslashes
SELECT m.id, p.id FROM movie m, person p WHERE m.title = 'A "Quiet" C:\users Day (2.0)' AND p.name = 'Cy O''Dell';

-- dates and times
SELECT id, released FROM movie WHERE released >= '1994-03-01' AND added < '2020-01-05 10:00:00';

-- truth values
SELECT id FROM movie WHERE colour AND year > 1995 OR colour = FALSE;

-- integer division and remainder round toward zero
SELECT billing / 2, billing % 4, -billing, 10 - billing - 1, billing / 2.0 FROM "cast";

-- products of decimals, with zero and with a quotient
SELECT budget * 0.5, id / 3.0 * 1.5, 0 / 7.5 FROM movie;

-- each database's sum of a tenth and two tenths
SELECT count(*) FROM movie WHERE budget + 0.2 = 0.3;

-- CASE, COALESCE and concatenation
SELECT CASE WHEN year < 1990 THEN 'old' WHEN year >= 1990 THEN 'new' END, coalesce(budget, 0),
title || ' ' || year, length(title), abs(1995 - year) FROM movie;

-- DISTINCT keeps one NULL
SELECT DISTINCT year, colour FROM movie;

-- DISTINCT of a choice between types
SELECT DISTINCT coalesce(budget, 0) FROM movie;

-- aggregates skip NULL
SELECT count(*), count(year), count(DISTINCT year), sum(budget), avg(year), min(rating), max(rating),
min(released), max(added), min(added), sum(DISTINCT year), avg(DISTINCT rating) FROM movie;

-- aggregates of no rows
SELECT count(*), count(id), sum(id), avg(id), min(id), max(id) FROM movie WHERE id > 99;

-- groups with no values
SELECT m.title, count(c.id), sum(c.billing), avg(c.billing), min(c.billing), max(c.billing)
FROM movie m LEFT JOIN "cast" c ON c.movie_id = m.id GROUP BY m.id;

-- NULL is one group
SELECT movie_id, count(*), sum(stars) FROM vote GROUP BY movie_id;

-- groups of an expression, by its alias
SELECT year / 10 * 10 AS decade, count(*) AS films FROM movie GROUP BY decade ORDER BY films DESC, 1;

-- HAVING
SELECT p.name, count(*) AS credits FROM person p JOIN "cast" c ON c.person_id = p.id
GROUP BY p.name HAVING count(*) > 1 AND max(c.billing) < 5 ORDER BY credits DESC;

-- each database's place for NULL
SELECT id, year FROM movie ORDER BY year, id DESC;

-- and when descending
SELECT id FROM movie ORDER BY rating DESC, added, id;

-- a place for NULL that is asked for
SELECT id FROM movie ORDER BY colour DESC NULLS FIRST, released NULLS LAST, id;

-- an alias that hides a column
SELECT -id AS year FROM movie ORDER BY year LIMIT 3 OFFSET 1;

-- the order of an aggregate that is not shown
SELECT movie_id FROM "cast" GROUP BY 1 ORDER BY count(*) DESC, movie_id LIMIT 2;

-- sqlite: text in order of code points
SELECT DISTINCT name FROM person ORDER BY name DESC LIMIT 1, 3;

-- sqlite: the least and greatest text
SELECT kind, min(info), max(info) FROM movie_info GROUP BY kind;

-- sqlite: times are text
SELECT id FROM movie WHERE added LIKE '2020-01-05 1%' OR added > '2021-07-01' OR released LIKE '1997%';

-- sqlite: division by zero is NULL, and a condition is a number
SELECT id, 7 / billing, 1.5 / billing, billing > 1 FROM "cast";

-- sqlite: names in any case and quotes
SELECT M.TITLE, [year] FROM main.Movie m WHERE `id` == 1;

-- postgres: text in order of code points
SELECT name FROM person ORDER BY name COLLATE "C" DESC;

-- postgres: ILIKE and typed times
SELECT id FROM movie WHERE title ILIKE 'SALT%' AND released > DATE '1995-01-01' AND added >= '2020-01-05';
