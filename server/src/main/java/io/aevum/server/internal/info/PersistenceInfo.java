package io.aevum.server.internal.info;

import io.aevum.server.internal.commands.admin.InfoCommand.Fields;
import io.aevum.server.internal.dispatch.PersistenceState;
import io.aevum.server.internal.persistence.AppendOnlyFile;
import io.aevum.server.internal.persistence.DataLoader;
import io.aevum.server.internal.persistence.RdbSaver;
import io.aevum.server.internal.persistence.SnapshotAttempts;
import io.aevum.server.internal.persistence.Snapshotter;

/** INFO's section on persistence. */
public record PersistenceInfo(
        PersistenceState persistence,
        DataLoader loader,
        Snapshotter snapshotter,
        RdbSaver saver,
        AppendOnlyFile appendOnly) {
    public void write(Fields fields) {
        fields.add("loading", persistence.isLoading());
        fields.add("current_save_keys_processed", snapshotter.keysDone());
        fields.add("current_save_keys_total", snapshotter.totalKeys());
        writeSaves(fields, saver.attempts());
        writeLog(fields, appendOnly.rewrites());
        if (loader.isLoading()) {
            fields.add("loading_start_time", loader.startMillis() / 1000);
            fields.add("loading_total_bytes", loader.totalBytes());
            fields.add("loading_loaded_bytes", loader.loadedBytes());
            fields.add("loading_loaded_perc", loader.percentLoaded());
            fields.add("loading_eta_seconds", loader.secondsLeft());
        }
    }

    private void writeSaves(Fields fields, SnapshotAttempts attempts) {
        fields.add("rdb_changes_since_last_save", saver.unsavedChanges());
        fields.add("rdb_bgsave_in_progress", attempts.isRunning());
        fields.add("rdb_last_save_time", saver.lastSaveSeconds());
        fields.add("rdb_last_bgsave_status", status(attempts.failuresInARow() == 0));
        fields.add("rdb_last_bgsave_time_sec", attempts.lastSeconds());
        fields.add("rdb_current_bgsave_time_sec", attempts.currentSeconds());
        fields.add("rdb_saves", attempts.started());
        fields.add("rdb_saves_consecutive_failures", attempts.failuresInARow());
        fields.add("rdb_last_load_keys_expired", loader.keysExpired());
        fields.add("rdb_last_load_keys_loaded", loader.keysLoaded());
    }

    private void writeLog(Fields fields, SnapshotAttempts rewrites) {
        fields.add("aof_enabled", appendOnly.isEnabled());
        fields.add("aof_rewrite_in_progress", rewrites.isRunning());
        fields.add("aof_rewrite_scheduled", appendOnly.isRewriteScheduled());
        fields.add("aof_last_rewrite_time_sec", rewrites.lastSeconds());
        fields.add("aof_current_rewrite_time_sec", rewrites.currentSeconds());
        fields.add("aof_last_bgrewrite_status", status(rewrites.failuresInARow() == 0));
        fields.add("aof_rewrites", rewrites.started());
        fields.add("aof_rewrites_consecutive_failures", rewrites.failuresInARow());
        fields.add("aof_last_write_status", status(appendOnly.failure() == null));
        if (appendOnly.isEnabled()) {
            fields.add("aof_current_size", appendOnly.size());
            fields.add("aof_base_size", appendOnly.sizeAfterRewrite());
            fields.add("aof_pending_rewrite", appendOnly.isRewriteScheduled());
            fields.add("aof_buffer_length", appendOnly.pendingBytes());
            fields.add("aof_pending_bio_fsync", appendOnly.isSyncing());
        }
    }

    private static String status(boolean good) {
        return good ? "ok" : "err";
    }
}
