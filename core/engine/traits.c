#include "traits.h"

const trait_words trait_table[] = {
    {LODE_GRAPHS, "graphs as input", "this input holds itemsets, so try run.space=itemsets"},
    {LODE_ITEMSETS, "itemsets as input", "this input holds graphs, so choose another run.space"},
    {LODE_BY_GRAPHS, "support counted in graphs", "set mine.measure=graphs"},
    {LODE_ONE_GRAPH, "one graph under minimum-image support",
     "give one graph, or set mine.measure=mni to treat the input as one"},
    {LODE_CLASSES, "graphs with classes", "give an input that has them"},
    {LODE_HAS_K, "a number of results", "set mine.k"},
    {LODE_HAS_THRESHOLD, "a threshold",
     "set mine.min_support; exact mining of the most frequent takes mine.k in its place"},
    {LODE_ENDS, "something to end the run",
     "set mine.k with a queue that fills, or run.max_steps or run.time_limit"},
    {LODE_PROPOSALS, "random moves between states", NULL},
    {LODE_LATTICE, "a lattice of patterns", NULL},
    {LODE_TREE, "a search tree of patterns", NULL},
    {LODE_OCCURRENCES, "states that lie in one graph", NULL},
    {LODE_DELEGATES, "a space that lets the score judge frequency", NULL},
    {LODE_QUICK, "states that cost little", NULL},
    {LODE_SUPPORT, "each state's support", NULL},
    {LODE_GRAPH_LIST, "each state's graphs", NULL},
    {LODE_ANTI_MONOTONE, "a score that never rises as a pattern grows", NULL},
    {LODE_IS_SUPPORT, "a score that is the support", NULL},
    {LODE_ESTIMATES, "a score that estimates the support", NULL},
    {LODE_ENUMERATES, "each pattern exactly once", NULL},
    {LODE_STREAMS, "results written as they are found", NULL},
    {LODE_RANKS, "a ranking by score", NULL},
    {LODE_STATELESS, "writing from several threads", NULL},
    {0}};

lode_traits traits_offered(const lode_component *component)
{
    return component->offers | (component->offers & LODE_LATTICE ? LODE_PROPOSALS | LODE_TREE : 0);
}
