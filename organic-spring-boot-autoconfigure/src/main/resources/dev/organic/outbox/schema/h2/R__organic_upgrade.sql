-- Organic for Spring Boot: brings the tables of V1__organic.sql to format 2. It may be run again.

ALTER TABLE organic_store ADD COLUMN IF NOT EXISTS shape VARCHAR;
ALTER TABLE organic_outbox ADD COLUMN IF NOT EXISTS shape VARCHAR;
ALTER TABLE organic_join ADD COLUMN IF NOT EXISTS shape VARCHAR;

INSERT INTO organic_schema (version) SELECT 2 WHERE NOT EXISTS (SELECT 1 FROM organic_schema WHERE version = 2);
