/* The inputs that components are checked on. */
#include "check.h"

#include <lode/builder.h>

#include <ctype.h>

/* Spaces separate the graphs. Each is its vertices' labels, then ",FROM TO LABEL" for each edge. */
#define RINGS                                                                         \
    "aab,01x,12x,02y aabc,01x,12x,02y,23x aaabc,01x,12x,23x,30y,34x abc,01x,12x,02y " \
    "aaab,01x,12x,20x,23x,03y aaab,01x,12x,20x,13x"
#define ARCS "aab,01x,10x,12x,02y aab,01x,10x,12x,12y abb,01x,01y,20x aabb,01x,12x,12y,30x,02y"
#define NETWORK "aabaabcc,01x,12x,02y,34x,45x,35y,26x,57x,13x"

#define IN_DATABASE (LODE_ITEMSETS | LODE_ONE_GRAPH)
#define IN_NETWORK (LODE_ITEMSETS | LODE_BY_GRAPHS | LODE_CLASSES)

const trial trials[] = {
    {"6 small graphs", RINGS, "lattice", "mine.measure=graphs mine.min_support=2 mine.max_edges=4",
     .lacks = IN_DATABASE},
    {"4 directed graphs", ARCS, "lattice",
     "mine.measure=graphs mine.min_support=2 mine.max_edges=3", .lacks = IN_DATABASE,
     .directed = true, .is_spare = true},
    {"the induced patterns of 6 small graphs", RINGS, "lattice",
     "mine.measure=graphs mine.min_support=1 mine.induced=on mine.max_vertices=4 mine.min_edges=0",
     .lacks = IN_DATABASE, .is_spare = true},
    {"7 transactions", "abc abd abce bcd ae ade f", "itemsets", "mine.min_support=2",
     .lacks = LODE_GRAPHS | LODE_ONE_GRAPH},
    {"one graph", NETWORK, "network", "mine.measure=mni mine.min_support=2 mine.max_edges=4",
     .lacks = IN_NETWORK, .is_spare = true},
    {"one uncertain graph", NETWORK, "network",
     "mine.measure=mni mine.min_support=1.2 mine.max_edges=3 run.score=expected-support "
     "fanta.epsilon=0.4",
     .lacks = IN_NETWORK, .uncertain = true, .is_spare = true},
    {"the subgraphs of 3 vertices in one graph of two components",
     "aabcabb,01x,12x,02y,23x,45x,56x", "occurrences",
     "mine.measure=graphs mine.min_support=1 mine.size=3 run.score=size-support",
     .lacks = IN_DATABASE | LODE_CLASSES},
    {"the induced subgraphs of 3 vertices in 6 small graphs", RINGS, "occurrences",
     "mine.measure=graphs mine.min_support=1 mine.size=3 mine.induced=on", .lacks = IN_DATABASE,
     .is_spare = true},
    {0}};

static const char *add_graph(lode_builder *builder, const trial *recipe, const char *text)
{
    while (isalpha((unsigned char)*text))
        lode_builder_vertex(builder, (char[]){*text++, 0});
    for (unsigned count = 0; *text == ','; text += 4, count++) {
        uint32_t label = 0;
        lode_builder_edge_label(builder, text + 3, 1, &label);
        lode_builder_add_edge(builder, (uint32_t)(text[1] - '0'), (uint32_t)(text[2] - '0'), label,
                              recipe->uncertain ? 0.95 - 0.05 * (count % 4) : 1);
    }
    return text + (*text == ' ');
}

lode_status trial_build(const trial *recipe, lode_data **data)
{
    lode_builder *builder = lode_builder_new();
    if (!builder)
        return LODE_NO_MEMORY;
    lode_builder_set_directed(builder, recipe->directed);
    if (recipe->lacks & LODE_GRAPHS)
        lode_builder_set_itemsets(builder);
    unsigned count = 0;
    for (const char *text = recipe->graphs; *text; text = add_graph(builder, recipe, text)) {
        const char *class_name = count++ % 2 ? "1" : "0";
        lode_builder_graph(builder, NULL, recipe->lacks & LODE_CLASSES ? NULL : class_name);
    }
    lode_status status = lode_builder_finish(builder, data);
    lode_builder_free(builder);
    return status;
}
