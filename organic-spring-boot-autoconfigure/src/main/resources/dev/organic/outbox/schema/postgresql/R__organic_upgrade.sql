-- Organic for Spring Boot: brings the tables of V1__organic.sql to format 2. It may be run again.

-- Instances that start together take turns.
SELECT pg_advisory_xact_lock(-1);

ALTER TABLE organic_store ADD COLUMN IF NOT EXISTS shape TEXT;
ALTER TABLE organic_outbox ADD COLUMN IF NOT EXISTS shape TEXT;
ALTER TABLE organic_join ADD COLUMN IF NOT EXISTS shape TEXT;

INSERT INTO organic_schema (version) SELECT 2 WHERE NOT EXISTS (SELECT 1 FROM organic_schema WHERE version = 2);
