/* The keys of [run], [mine], [output] and [trace]. */
#include "settings.h"

#define LARGEST_COUNT 1e9

const lode_param core_params[] = {
    {"run.algorithm", LODE_TEXT, .help = "a preset that chooses the parts; any key overrides it"},
    {"run.space", LODE_TEXT, .help = "what the states are"},
    {"run.score", LODE_TEXT, .help = "what a state is worth"},
    {"run.sampler", LODE_TEXT, .help = "which state comes next"},
    {"run.queue", LODE_TEXT, .help = "what is kept"},
    {"run.canon", LODE_TEXT, "refine", .help = "how patterns are told apart"},
    {"run.plugins", LODE_PATHS, .help = "further plugins to load"},
    {"run.seed", LODE_INT, .help = "drawn and reported if not given"},
    {"run.threads", LODE_INT, .min = 1, .max = 1024, .help = "all cores if not given"},
    {"run.engine", LODE_TEXT, .help = "where the work runs: local if not given, or mpi"},
    {"run.max_steps", LODE_INT, .min = 1, .help = "stop after this many proposals"},
    {"run.time_limit", LODE_DURATION, .help = "stop after this time, reading included"},
    {"run.memory_limit", LODE_BYTES, .min = 0x1p24,
     .help = "stop before the process is this large"},
    {"run.max_patterns", LODE_INT, .min = 1, .help = "write at most this many results"},

    {"mine.min_support", LODE_SHARE,
     .help = "least support; a share is of the graphs, or of the vertices of one graph"},
    {"mine.k", LODE_INT, .min = 1, .help = "how many patterns or draws are wanted"},
    {"mine.size", LODE_INT, .min = 1, .max = LARGEST_COUNT, .help = "exactly this many vertices"},
    {"mine.min_vertices", LODE_INT, .max = LARGEST_COUNT, .help = "fewest vertices, or items"},
    {"mine.max_vertices", LODE_INT, .min = 1, .max = LARGEST_COUNT,
     .help = "most vertices, or items"},
    {"mine.min_edges", LODE_INT, "1", .max = LARGEST_COUNT,
     .help = "fewest edges; 0 admits single vertices"},
    {"mine.max_edges", LODE_INT, .max = LARGEST_COUNT, .help = "most edges"},
    {"mine.induced", LODE_BOOL, "off",
     .help = "a match must have no edges between its vertices but the pattern's"},
    {"mine.keep", LODE_CHOICE, "all", .choices = "all closed maximal",
     .help = "which frequent patterns are results, judged within the size caps"},
    {"mine.measure", LODE_CHOICE, .choices = "graphs mni instances",
     .help = "what support counts: graphs in a database and mni in one graph, if not given"},
    {"mine.count", LODE_CHOICE, "exact", .choices = "exact enough",
     .help = "enough lets counting stop once a pattern is known to be frequent"},

    {"output.path", LODE_PATH, .help = "standard output if not given"},
    {"output.format", LODE_TEXT, .help = "by extension; else a table on a terminal, or jsonl"},
    {"output.graphs", LODE_BOOL, "off", .help = "add the ids of the containing graphs"},
    {"output.embeddings", LODE_INT, "0", .max = LARGEST_COUNT,
     .help = "add up to this many occurrences, as input vertex ids"},
    {"output.record", LODE_PATH,
     .help = "where the run record goes, or none; output.path + .record.json if not given"},

    {"trace.every", LODE_DURATION, .min = 1e-3,
     .help = "this often, put in the record what the run has found, judged by compare.reference"},
    {"trace.growth", LODE_NUMBER, "1", .min = 1,
     .help = "a point of the trace is also at least this many times as late as the one before"},
    {0}};
