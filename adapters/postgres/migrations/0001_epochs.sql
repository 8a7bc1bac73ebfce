CREATE TABLE "epochs" (
	"id" text PRIMARY KEY NOT NULL,
	"origin" text NOT NULL,
	"xid" "xid8" DEFAULT pg_current_xact_id() NOT NULL,
	"catalog_version" bigint NOT NULL
);
--> statement-breakpoint
CREATE TABLE "tallies" (
	"graph_id" integer PRIMARY KEY NOT NULL,
	"seen" "pg_snapshot" NOT NULL,
	"count" bigint NOT NULL
);
--> statement-breakpoint
-- Cursors of format 1 name the oid of "changes". They stay good if its rows were written here, and not restored.
INSERT INTO "epochs" ("id", "origin", "catalog_version")
SELECT 'changes'::regclass::oid::text, system_identifier || ' ' || 'epochs'::regclass::oid, 0
FROM pg_control_system()
WHERE EXISTS (SELECT FROM "changes" WHERE xmin = "xid"::xid);
