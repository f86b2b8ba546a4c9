#include "../engine/run.h"

#include <limits.h>
#include <lode/sink.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static bool is_file_in(const char *path, const char *folder)
{
    char parent[PATH_MAX];
    const char *slash = strrchr(path, '/');
    (void)snprintf(parent, sizeof parent, "%.*s.", slash ? (int)(slash - path) + 1 : 0, path);
    struct stat first;
    struct stat second;
    return stat(folder, &first) == 0 && stat(parent, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static lode_status check_pair(lode_run *run, const char *read, const char *written)
{
    if (lode_is_same_file(read, written))
        return lode_fail(run, LODE_BAD_INPUT,
                         "%s is part of the input, which would be lost; choose another name",
                         written);
    if (is_file_in(written, read))
        return lode_fail(run, LODE_BAD_INPUT,
                         "%s would lie among the graphs in %s, and be read as one next time; write "
                         "to another folder",
                         written, read);
    return LODE_OK;
}

static lode_status add_path(lode_run *run, const char *path, bool is_written)
{
    guard *it = &run->guard;
    const path_list *others = is_written ? &it->read : &it->written;
    path_list *own = is_written ? &it->written : &it->read;
    lode_status status = LODE_OK;
    pthread_mutex_lock(&run->guard_lock);
    for (size_t i = 0; status == LODE_OK && i < others->count; i++)
        status = is_written ? check_pair(run, others->at[i], path)
                            : check_pair(run, path, others->at[i]);
    if (status == LODE_OK)
        status = LODE_RESERVE(*own, own->count + 1);
    if (status == LODE_OK && !(own->at[own->count] = strdup(path)))
        status = LODE_NO_MEMORY;
    own->count += status == LODE_OK;
    pthread_mutex_unlock(&run->guard_lock);
    return status;
}

lode_status guard_reading(lode_run *run, const char *path)
{
    return add_path(run, path, false);
}

lode_status guard_writing(lode_run *run, const char *path)
{
    return add_path(run, path, true);
}

void guard_written(lode_run *run, const char *path)
{
    path_list *list = &run->guard.written;
    pthread_mutex_lock(&run->guard_lock);
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->at[i], path) == 0) {
            free(list->at[i]);
            list->at[i] = list->at[--list->count];
            break;
        }
    }
    pthread_mutex_unlock(&run->guard_lock);
}

static void free_paths(path_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->at[i]);
    free(list->at);
}

void guard_free(guard *it)
{
    free_paths(&it->read);
    free_paths(&it->written);
}
