/* The libFuzzer targets; LODE_FUZZ_TARGET names one. Each reads its input as `lode convert` does,
 * and what is accepted must be written and read again without loss. */
#include <lode/lode.h>

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

#define COUNT(array) (sizeof(array) / sizeof *(array))

static void require(bool condition, const char *what)
{
    if (!condition) {
        (void)fprintf(stderr, "fuzz: %s\n", what);
        abort();
    }
}

static void put(const char *path, const uint8_t *bytes, size_t size)
{
    (void)remove(path);
    FILE *file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write");
}

/* Form feeds separate the files of a folder. */
static void put_folder(const uint8_t *bytes, size_t size)
{
    static const char *const paths[] = {"tu/X_A.txt", "tu/X_edge_labels.txt",
                                        "tu/X_graph_indicator.txt", "tu/X_graph_labels.txt",
                                        "tu/X_node_labels.txt"};
    (void)mkdir("tu", 0700);
    for (size_t i = 0; i < COUNT(paths); i++) {
        const uint8_t *end = memchr(bytes, '\f', size);
        size_t part = end ? (size_t)(end - bytes) : size;
        put(paths[i], bytes, part);
        if (!part)
            (void)remove(paths[i]);
        bytes += part + (end != NULL);
        size -= part + (end != NULL);
    }
}

static lode_run *new_run(const char *setting)
{
    lode_run *run = lode_run_new(NULL);
    require(run && lode_configure(run, setting) == LODE_OK, "cannot start a run");
    return run;
}

static bool same_texts(const char *const *a, const char *const *b, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        if (strcmp(a[i], b[i]) != 0)
            return false;
    return true;
}

static void read_again(const lode_data *data, const char *format)
{
    lode_run *run =
        new_run(data->probability ? "input.edge_value=probability" : "input.edge_value=label");
    lode_set(run, "input.path", "output");
    lode_set(run, "input.format", format);
    lode_status status = lode_load_input(run);
    require(status == LODE_OK, lode_error_message(run, status));
    const lode_data *again = lode_run_data(run);
    require(again->graph_count == data->graph_count && again->vertex_count == data->vertex_count &&
                again->edge_count == data->edge_count && again->itemsets == data->itemsets &&
                again->vertex_label_count == data->vertex_label_count &&
                again->edge_label_count == data->edge_label_count,
            "the counts changed");
    require(
        same_texts(again->vertex_label_text, data->vertex_label_text, data->vertex_label_count) &&
            same_texts(again->edge_label_text, data->edge_label_text, data->edge_label_count),
        "a label changed");
    require(memcmp(again->vertex_label, data->vertex_label,
                   data->vertex_count * sizeof(uint32_t)) == 0 &&
                memcmp(again->arcs, data->arcs, data->edge_count * 2 * sizeof(lode_arc)) == 0,
            "the structure changed");
    lode_run_free(run);
}

/* The input's size picks the settings and the writer, so that a seed stays a plain file. */
static void convert(const char *path, const char *key, const char *value, size_t size)
{
    static const char *const settings[] = {"input.edge_value=label", "input.edge_value=probability",
                                           "input.hydrogens=add", "input.directed=on",
                                           "input.unlabelled=drop"};
    static const char *const writers[] = {"gspan", "jsonl",  "csv",   "graphml",
                                          "dot",   "smarts", "subdue"};
    size_t writer = size % COUNT(writers);
    lode_run *run = new_run(settings[size % COUNT(settings)]);
    lode_set(run, "input.path", path);
    lode_set(run, "output.format", writers[writer]);
    if (key)
        lode_set(run, key, value);
    const lode_command *command = (const lode_command *)lode_find(run, LODE_COMMAND, "convert");
    require(command, "the plugins are missing");
    lode_status status = command->main(run, 1, (char *[]){(char[]){"output"}, NULL});
    if (status != LODE_OK) {
        require(status == LODE_BAD_INPUT, "neither read nor refused");
        require(*lode_error_message(run, LODE_OK), "refused without a message");
    } else if (writer < 2) {
        read_again(lode_run_data(run), writers[writer]);
    }
    lode_run_free(run);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const uint8_t network[] = "source,target\nb,c\nc,d\nd,b\n";
    const char *target = getenv("LODE_FUZZ_TARGET");
    require(target, "set LODE_FUZZ_TARGET, as tests/fuzz/run does");
    put("input", bytes, size);
    if (strcmp(target, "ini") == 0) {
        lode_run *run = lode_run_new(NULL);
        require(run, "cannot start a run");
        /* The settings are not checked, since that would load any plugin that they name. */
        (void)lode_configure(run, "input");
        lode_run_free(run);
    } else if (strcmp(target, "tu") == 0) {
        put_folder(bytes, size);
        convert("tu", NULL, NULL, size);
    } else if (strcmp(target, "labels") == 0) {
        put("network.csv", network, sizeof network - 1);
        convert("network.csv", "input.vertex_labels", "./input", size);
    } else {
        convert("input", strcmp(target, "detect") == 0 ? NULL : "input.format", target, size);
    }
    return 0;
}
