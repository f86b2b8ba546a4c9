/* hardship memory|drought|disk COMMAND WORD...
 *
 * Runs a command of lode that writes its files in the current folder, which is empty. Then runs it
 * again and again, with its first call failing, its second, and so on. Each time the command must
 * succeed with the same files, or name the cause and damage none; and give back all that it took.
 */
#include "faults.h"

#include <lode/lode.h>

#include <dirent.h>
#include <jansson.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define EARLIER "an earlier file\n"
enum { MOST_FILES = 8, MOST_COMPLAINTS = 10, SECONDS_FOR_EACH = 60 };

typedef struct product {
    char name[256];
    lode_buffer whole;
    bool is_earlier; /* as it lies now */
} product;

typedef struct trial {
    fault_kind kind;
    int argc;
    char **argv;
    product files[MOST_FILES];
    int file_count;
    lode_status status, usual_status;
    char message[512];
    bool has_failed;
    long leaked;
} trial;

static bool is_record(const char *name)
{
    return strstr(name, ".record.json") != NULL;
}

/* A record is taken without its times and sizes. */
static void load(const char *name, lode_buffer *text)
{
    text->count = 0;
    FILE *file = fopen(name, "r");
    char block[4096];
    for (size_t size = 0; file && (size = fread(block, 1, sizeof block, file));)
        lode_buffer_add(text, block, size);
    if (file)
        fclose(file);
    json_t *record = is_record(name) ? json_loadb(text->at, text->count, 0, NULL) : NULL;
    if (!record)
        return;
    json_object_del(record, "seconds");
    json_object_del(record, "cpu_seconds");
    json_object_del(record, "phases");
    json_object_del(record, "peak_memory");
    json_object_del(json_object_get(record, "stats"), "engine.tasks_sent");
    char *plain = json_dumps(record, JSON_COMPACT);
    text->count = 0;
    lode_buffer_puts(text, plain);
    free(plain);
    json_decref(record);
}

static int is_file(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

/* Gives how many files there are. With `files`, loads them. */
static int list_files(product *files)
{
    struct dirent **entries = NULL;
    int count = scandir(".", &entries, is_file, alphasort);
    for (int i = 0; i < count; i++) {
        if (files && i < MOST_FILES) {
            snprintf(files[i].name, sizeof files[i].name, "%s", entries[i]->d_name);
            load(files[i].name, &files[i].whole);
        }
        free(entries[i]);
    }
    free(entries);
    return count;
}

static void restore_files(trial *it)
{
    for (product *each = it->files; each < it->files + it->file_count; each++) {
        FILE *file = each->is_earlier ? NULL : fopen(each->name, "w");
        if (file) {
            fputs(EARLIER, file);
            fclose(file);
        }
        each->is_earlier = true;
    }
}

static void attempt(trial *it, fault_kind kind, long passing)
{
    alarm(SECONDS_FOR_EACH);
    long held = faults_held();
    faults_arm(kind, passing);
    lode_run *run = lode_run_new(NULL);
    const lode_component *command = NULL;
    it->status = run ? lode_require(run, LODE_COMMAND, it->argv[0], &command) : LODE_NO_MEMORY;
    if (it->status == LODE_OK)
        it->status = ((const lode_command *)command)->main(run, it->argc - 1, it->argv + 1);
    snprintf(it->message, sizeof it->message, "%s",
             run ? lode_error_message(run, it->status) : "out of memory");
    lode_run_free(run);
    it->has_failed = faults_disarm();
    it->leaked = faults_held() - held;
}

static const char *judge_files(trial *it)
{
    const char *fault = NULL;
    int present = 0;
    int kept_records = 0;
    int replaced = 0;
    lode_buffer found = {0};
    for (product *each = it->files; each < it->files + it->file_count; each++) {
        load(each->name, &found);
        bool is_there = access(each->name, F_OK) == 0;
        each->is_earlier = strcmp(lode_buffer_text(&found), EARLIER) == 0;
        bool is_whole = strcmp(lode_buffer_text(&found), lode_buffer_text(&each->whole)) == 0;
        if (!is_whole && !lode_is_error(it->status))
            fault = "it succeeds with another result";
        else if (!is_whole && !each->is_earlier && (is_there || !is_record(each->name)))
            fault = "a file is damaged";
        present += is_there;
        kept_records += is_record(each->name) && each->is_earlier;
        replaced += strncmp(each->name, "result", 6) == 0 && is_whole;
    }
    free(found.at);
    if (!fault && kept_records && replaced)
        fault = "a new result lies beside an earlier record";
    return fault ? fault : list_files(NULL) != present ? "a stray file is left" : NULL;
}

static bool names_the_cause(const trial *it)
{
    if (it->status == LODE_BAD_INPUT)
        return false;
    if (it->kind == FAULT_DISK)
        return strstr(it->message, "No space left") != NULL;
    return strstr(it->message, "memory") || strstr(it->message, "cannot start a thread");
}

static const char *try_failing(trial *it, long passing)
{
    restore_files(it);
    attempt(it, it->kind, passing);
    const char *fault = judge_files(it);
    if (fault)
        return fault;
    if (lode_is_error(it->status) ? !names_the_cause(it) : it->status != it->usual_status)
        return "it ends without naming the cause";
    return it->leaked > 0 ? "it leaks" : NULL;
}

static void on_crash(int number)
{
    static const char text[] = "it crashes or hangs after this call failed:\n";
    if (write(STDOUT_FILENO, text, sizeof text - 1) > 0)
        faults_tell(STDOUT_FILENO); /* NOLINT(bugprone-signal-handler): it only writes */
    signal(number, SIG_DFL);
    raise(number);
}

static int try_all(trial *it)
{
    int complaints = 0;
    long errors = 0;
    long passing = 0;
    for (it->has_failed = true; it->has_failed && complaints < MOST_COMPLAINTS; passing++) {
        const char *fault = try_failing(it, passing);
        /* The C library keeps some things from their first use on, but only once. */
        if (fault && strcmp(fault, "it leaks") == 0)
            fault = try_failing(it, passing);
        errors += lode_is_error(it->status);
        if (fault) {
            printf("call %ld: %s: %s\n", passing + 1, fault, it->message);
            fflush(stdout);
            faults_tell(STDOUT_FILENO);
            complaints++;
        }
    }
    printf("%ld calls failed in turn, and %ld ended the command\n", passing - 1, errors);
    return complaints || !errors;
}

int main(int argc, char **argv)
{
    if (argc < 3)
        return 2;
    trial it = {.kind = strcmp(argv[1], "disk") == 0      ? FAULT_DISK
                        : strcmp(argv[1], "drought") == 0 ? FAULT_DROUGHT
                                                          : FAULT_MEMORY,
                .argc = argc - 2,
                .argv = argv + 2};
    signal(SIGSEGV, on_crash);
    signal(SIGABRT, on_crash);
    signal(SIGALRM, on_crash);
    attempt(&it, FAULT_NONE, 0);
    it.usual_status = it.status;
    it.file_count = list_files(it.files);
    bool is_sound = !lode_is_error(it.status) && it.file_count > 0 && it.file_count <= MOST_FILES &&
                    it.files[0].whole.count;
    if (!is_sound)
        printf("the command writes nothing even when all is well: %s\n", it.message);
    int result = is_sound ? try_all(&it) : 2;
    for (int i = 0; i < MOST_FILES; i++)
        free(it.files[i].whole.at);
    return result;
}
