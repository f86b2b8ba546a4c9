/* The files that runs read. A run is known by their contents and not by their names, so a sweep may
 * be moved, and an edited input or a rebuilt plugin makes new runs. */
#include "sweep.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

/* From this size on, the manifest spares later processes the reading. */
#define LARGE_FILE ((uint64_t)16 << 20)

static digest in_hex(XXH128_hash_t hash)
{
    digest it;
    snprintf(it.at, sizeof it.at, "%016llx%016llx", (unsigned long long)hash.high64,
             (unsigned long long)hash.low64);
    return it;
}

digest digest_of(const void *bytes, size_t size)
{
    return in_hex(XXH3_128bits(bytes, size));
}

typedef struct survey {
    XXH3_state_t hash;
    bool reads; /* contents, and not sizes and times */
    uint64_t bytes;
} survey;

static bool read_file(survey *it, const char *path)
{
    char block[1 << 16];
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t size = 0;
    while ((size = read(file, block, sizeof block)) > 0)
        XXH3_128bits_update(&it->hash, block, (size_t)size);
    close(file);
    return size == 0;
}

static bool survey_file(survey *it, const char *path, const struct stat *info)
{
    const int64_t stamp[] = {info->st_size, info->st_mtim.tv_sec, info->st_mtim.tv_nsec};
    it->bytes += (uint64_t)info->st_size;
    if (it->reads)
        return read_file(it, path);
    XXH3_128bits_update(&it->hash, stamp, sizeof stamp);
    return true;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int by_bytes(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* As the readers do, it does not look into the folders within. */
static bool survey_folder(survey *it, const char *folder)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, by_bytes);
    bool fine = count >= 0;
    for (int i = 0; i < count; i++) {
        path_text path;
        struct stat info;
        const char *name = entries[i]->d_name;
        snprintf(path.at, sizeof path.at, "%s/%s", folder, name);
        if (fine && stat(path.at, &info) == 0 && S_ISREG(info.st_mode)) {
            XXH3_128bits_update(&it->hash, name, strlen(name) + 1);
            fine = survey_file(it, path.at, &info);
        }
        free(entries[i]);
    }
    free(entries);
    return fine;
}

/* Sets errno if it gives false. */
static bool take_digest(const char *path, bool reads, digest *found, uint64_t *bytes)
{
    survey it = {.reads = reads};
    struct stat info;
    XXH3_128bits_reset(&it.hash);
    if (stat(path, &info) != 0 ||
        !(S_ISDIR(info.st_mode) ? survey_folder(&it, path) : survey_file(&it, path, &info)))
        return false;
    *found = in_hex(XXH3_128bits_digest(&it.hash));
    *bytes = it.bytes;
    return true;
}

bool file_has_changed(const known_file *file)
{
    digest now;
    uint64_t bytes = 0;
    if (take_digest(file->path, false, &now, &bytes) && strcmp(now.at, file->stamp.at) == 0)
        return false;
    return !take_digest(file->path, true, &now, &bytes) || strcmp(now.at, file->checksum.at) != 0;
}

static bool recall(const sweep *it, known_file *file)
{
    const json_t *known = json_object_get(json_object_get(it->manifest, "checksums"), file->path);
    if (strcmp(outcome_text(known, "stamp"), file->stamp.at) != 0)
        return false;
    snprintf(file->checksum.at, sizeof file->checksum.at, "%s", outcome_text(known, "xxh128"));
    return true;
}

json_t *files_remembered(const sweep *it)
{
    json_t *all = json_object();
    /* One that cannot be stored is only read again. */
    for (size_t i = 0; i < it->files.count; i++) {
        const known_file *each = it->files.at[i];
        if (each->bytes >= LARGE_FILE)
            json_object_set_new(
                all, each->path,
                json_pack("{ss ss}", "stamp", each->stamp.at, "xxh128", each->checksum.at));
    }
    return all;
}

lode_status file_know(sweep *it, value *of, const char *path)
{
    for (size_t i = 0; i < it->files.count; i++)
        if (strcmp(it->files.at[i]->path, path) == 0)
            return LODE_PUSH(of->files, it->files.at[i]);
    struct stat info;
    if (strcmp(path, "-") == 0 ||
        (stat(path, &info) == 0 && !S_ISREG(info.st_mode) && !S_ISDIR(info.st_mode)))
        return value_fail(it->run, of, "%s must be a file, since each run reads it anew",
                          of->given.key);
    LODE_TRY(LODE_RESERVE(it->files, it->files.count + 1));
    known_file *file = calloc(1, sizeof *file);
    if (!file)
        return LODE_NO_MEMORY;
    it->files.at[it->files.count++] = file;
    file->path = strdup(path);
    if (!file->path)
        return LODE_NO_MEMORY;
    if (!take_digest(path, false, &file->stamp, &file->bytes) ||
        !(recall(it, file) || take_digest(path, true, &file->checksum, &file->bytes)))
        return value_fail(it->run, of, "%s: cannot read %s: %s", of->given.key, path,
                          strerror(errno));
    return LODE_PUSH(of->files, file);
}

void files_free(sweep *it)
{
    for (size_t i = 0; i < it->files.count; i++) {
        free(it->files.at[i]->path);
        free(it->files.at[i]);
    }
    free(it->files.at);
}
