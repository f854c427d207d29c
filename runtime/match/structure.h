/* Patterns over annotations and over trees, as generated code calls them. */
#ifndef SPANIEL_MATCH_STRUCTURE_H
#define SPANIEL_MATCH_STRUCTURE_H

#include "runtime/core/program.h"

typedef struct sp_span_pattern sp_span_pattern;
typedef struct sp_tree_pattern sp_tree_pattern;

SP_API sp_span_pattern *sp_span_pattern_literal(sp_vm *vm, const sp_literal *literal);
SP_API sp_span_pattern *sp_span_pattern_computed(sp_vm *vm, const sp_string *source);
SP_API sp_value sp_matching_spans(sp_vm *vm, sp_span_pattern *pattern, int32_t begin, int32_t end,
                                  uint32_t limit);

SP_API sp_tree_pattern *sp_tree_pattern_literal(sp_vm *vm, const sp_literal *literal);
SP_API sp_tree_pattern *sp_tree_pattern_computed(sp_vm *vm, const sp_string *source);
SP_API sp_value sp_matching_trees(sp_vm *vm, sp_tree_pattern *pattern, int32_t begin, int32_t end,
                                  uint32_t limit);

#endif
