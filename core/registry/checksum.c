/* Tells whether the files of run.plugins are those that a record was made with. */
#include "../engine/run.h"

#include <inttypes.h>
#include <stdio.h>

#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

static void add_file(XXH3_state_t *hash, const char *path, size_t length)
{
    char block[1 << 14];
    (void)snprintf(block, sizeof block, "%.*s", (int)length, path);
    FILE *file = fopen(block, "rbe");
    for (size_t size = 0; file && (size = fread(block, 1, sizeof block, file));)
        XXH3_64bits_update(hash, block, size);
    if (file)
        (void)fclose(file);
}

void registry_take_checksum(lode_run *run)
{
    const char *rest = lode_text(run, "run.plugins");
    if (!rest)
        return;
    XXH3_state_t hash;
    XXH3_64bits_reset(&hash);
    for (size_t length = 0; *rest; rest += length + (rest[length] == ':'))
        add_file(&hash, rest, length = strcspn(rest, ":"));
    char *checksum = run->registry.checksum;
    (void)snprintf(checksum, sizeof run->registry.checksum, "xxh3:%016" PRIx64,
                   (uint64_t)XXH3_64bits_digest(&hash));
    const char *recorded = run->settings.recorded_plugins;
    if (recorded && strcmp(recorded, checksum) != 0)
        lode_note(run, "the files in run.plugins are not those that the record was made with: "
                       "their checksum differs");
}
