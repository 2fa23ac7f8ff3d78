-- Made-up rows, with NULLs, namesakes, repeats and rows that nothing refers to.
INSERT INTO movie VALUES
    (1, 'Salt Harbour', 1994, 1200.50, 7.5, '1994-03-01', '2020-01-05 10:00:00', TRUE, NULL),
    (2, 'Salt Harbour II', 1997, 3000, 5.25, '1997-11-20', '2020-01-05 09:30:00', TRUE, 1),
    (3, 'The Tin Orchard', 1951, 0.1, 8, '1951-06-15', '2021-07-01 00:00:00', FALSE, NULL),
    (4, 'Été à 100%', NULL, NULL, NULL, NULL, NULL, NULL, NULL),
    (5, 'salt harbour', 2011, 0.2, 7.5, '2011-01-01', '2022-12-31 23:59:59', TRUE, NULL),
    (6, 'A "Quiet" C:\users Day (2.0)', 1994, 0, NULL, NULL, NULL, FALSE, 2);
INSERT INTO person VALUES
    (1, 'Ada Quill', 1960), (2, 'Bo Marrow', 1948), (3, 'Cy O''Dell', NULL),
    (4, 'Ada Quill', 1921), (5, 'Émile Vane', 1975), (6, 'Dee Unseen', NULL);
INSERT INTO "character" VALUES (1, 'The Pilot'), (2, 'Keeper'), (3, 'Young Keeper'), (4, 'Nobody');
INSERT INTO role VALUES (1, 'actor'), (2, 'director'), (3, 'composer'), (4, 'gaffer');
INSERT INTO "cast" VALUES
    (1, 1, 1, 1, 1, 1), (2, 1, 2, 2, 1, 2), (3, 1, 3, NULL, 2, NULL), (4, 2, 1, 1, 1, 1),
    (5, 2, 1, NULL, 2, NULL), (6, 2, 5, 3, 1, 7), (7, 3, 4, 2, 1, 1), (8, 3, 2, NULL, 3, NULL),
    (9, 5, 5, 1, 1, -7), (10, 1, 2, 3, 1, 0);
INSERT INTO movie_info VALUES
    (1, 1, 'country', 'Norway'), (2, 1, 'tagline', 'The tide keeps no secrets'),
    (3, 2, 'country', 'Norway'), (4, 3, 'country', NULL), (5, 3, 'plot', 'Two lines
of plot'), (6, 5, 'remake of', 'Salt Harbour');
INSERT INTO genre VALUES ('dra', 'Drama'), ('sea', 'Sea story'), ('war', 'War');
INSERT INTO movie_genre VALUES (1, 'dra'), (1, 'sea'), (2, 'sea'), (3, 'dra');
INSERT INTO vote VALUES (1, 5), (1, 5), (1, 2), (2, NULL), (NULL, 3), (NULL, NULL), (3, 4);
