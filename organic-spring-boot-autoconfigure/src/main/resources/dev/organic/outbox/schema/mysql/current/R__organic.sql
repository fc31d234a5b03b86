-- Organic for Spring Boot, table format 2, for MySQL and MariaDB. This creates the tables, and may be run again.
-- Times are in UTC. Stored types and genes' names are binary, since a collation would ignore a space at their end.
CREATE TABLE IF NOT EXISTS organic_store (
    id BIGINT PRIMARY KEY,
    chemical_type VARBINARY(1020) NOT NULL,
    overrides BIGINT,
    payload LONGTEXT NOT NULL,
    stored_at DATETIME(3) NOT NULL,
    expires_at DATETIME(3),
    shape LONGTEXT,
    application TEXT,
    INDEX organic_store_overrides (chemical_type, overrides),
    INDEX organic_store_expiry (expires_at)
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS organic_outbox (
    id BIGINT AUTO_INCREMENT PRIMARY KEY,
    lane BIGINT NOT NULL,
    reaction TEXT NOT NULL,
    chemical_key TEXT,
    chemical_type TEXT NOT NULL,
    payload LONGTEXT NOT NULL,
    context LONGTEXT,
    created_at DATETIME(3) NOT NULL,
    due_at DATETIME(3),
    attempts INTEGER DEFAULT 0 NOT NULL,
    error MEDIUMTEXT,
    shape LONGTEXT,
    application TEXT,
    INDEX organic_outbox_lane (lane, id)
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS organic_join (
    lane BIGINT NOT NULL,
    id BIGINT NOT NULL,
    reaction TEXT NOT NULL,
    chemical_key TEXT NOT NULL,
    chemical_type TEXT NOT NULL,
    payload LONGTEXT NOT NULL,
    expires_at DATETIME(3) NOT NULL,
    shape LONGTEXT,
    application TEXT,
    PRIMARY KEY (lane, id),
    INDEX organic_join_expiry (reaction(255), expires_at)
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Its row locks stand in for advisory locks.
CREATE TABLE IF NOT EXISTS organic_lane (lane BIGINT PRIMARY KEY) ENGINE=InnoDB;

CREATE TABLE IF NOT EXISTS organic_gene (
    id BIGINT AUTO_INCREMENT PRIMARY KEY,
    name VARBINARY(3000) NOT NULL UNIQUE,
    definition LONGTEXT,
    application TEXT
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS organic_inbox (
    id VARCHAR(32) PRIMARY KEY,
    expires_at DATETIME(3) NOT NULL,
    deferred BOOLEAN DEFAULT FALSE NOT NULL,
    INDEX organic_inbox_expiry (expires_at)
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS organic_wait (
    id BIGINT AUTO_INCREMENT PRIMARY KEY,
    owner BIGINT NOT NULL,
    slot BIGINT NOT NULL,
    kind INTEGER NOT NULL,
    emit_order BIGINT NOT NULL,
    look_at DATETIME(3) NOT NULL,
    due_at DATETIME(3) NOT NULL,
    cap_at DATETIME(3) NOT NULL,
    created_at DATETIME(3) NOT NULL,
    lane BIGINT NOT NULL,
    reaction TEXT NOT NULL,
    chemical_key TEXT,
    chemical_type TEXT NOT NULL,
    context LONGTEXT,
    payload LONGTEXT NOT NULL,
    shape LONGTEXT,
    application TEXT,
    INDEX organic_wait_time (owner, look_at, id),
    INDEX organic_wait_slot (slot, kind, emit_order)
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS organic_timer (
    id BIGINT PRIMARY KEY,
    name TEXT NOT NULL,
    application TEXT,
    ticked_at DATETIME(3) NOT NULL,
    runs INTEGER NOT NULL
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS organic_pause (
    id BIGINT PRIMARY KEY,
    reaction TEXT NOT NULL,
    application TEXT NOT NULL
) ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS organic_schema (version INTEGER PRIMARY KEY) ENGINE=InnoDB;
INSERT IGNORE INTO organic_schema (version) VALUES (1), (2);
