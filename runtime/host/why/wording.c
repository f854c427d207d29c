/* Takes a diagnosis, and gives a sentence on the cause and, where one is known, a sentence on the
 * cure:
 *
 *     After "allergic", the rule wants 'to', but "," is in the way.
 *     To allow it, put ','? or the gap ...0 before 'to'. */
#include "runtime/core/text/utf8.h"
#include "runtime/core/values/builtins.h"
#include "runtime/host/reports/excerpt.h"
#include "runtime/host/run.h"
#include "runtime/host/why/likeness.h"

/* How many alternatives are named, and how many characters are quoted of what did match. */
enum { WORDING_MOST_ALTERNATIVES = 5, WORDING_LONGEST_QUOTE = 40 };

typedef struct wording {
    const sp_rule_search *search;
    const sp_diagnosis *diagnosis;
    sp_vm *vm;
    uint32_t rule; /* Within the program. */
    sp_rule_element element;
    const char *indent;
    sp_buffer *out;
} wording;

static void wording_quote(const wording *words, int32_t begin, int32_t end) {
    sp_add_quoted(words->out, sp_text_between(&words->vm->text, begin, end));
}

/* Adds text in which these stand for a part of the diagnosis:
 *
 *     $E  the element, as the rule spells it      $C  the culprit, in quotation marks
 *     $N  the name of its type or list            $W  the word that was wanted
 *
 * and a line feed starts the next sentence. */
static void wording_say(const wording *words, const char *text) {
    const sp_diagnosis *diagnosis = words->diagnosis;
    for (const char *at = text; *at != '\0'; at++) {
        if (*at == '\n') {
            sp_buffer_format(words->out, "\n%s", words->indent);
        } else if (*at != '$') {
            sp_buffer_add_byte(words->out, *at);
        } else {
            at++;
            switch (*at) {
            case 'E': sp_add_source(words->out, words->element.spelling); break;
            case 'N': sp_add_source(words->out, words->element.text); break;
            case 'W': sp_add_quoted(words->out, diagnosis->wanted_word); break;
            default: wording_quote(words, diagnosis->culprit.begin, diagnosis->culprit.end); break;
            }
        }
    }
}

static void wording_add_place(const wording *words, uint32_t rule) {
    const sp_program *program = words->vm->program;
    const sp_line *line = sp_site_line(program, program->rules[rule].site);
    sp_add_printable(words->out, line->file, strlen(line->file));
    sp_buffer_format(words->out, ":%u", line->number);
}

/* Lists the elements that could have come next, each spelling once. */
static void wording_add_alternatives(const wording *words, const sp_rule_miss *miss) {
    sp_slice spellings[SP_MISS_ELEMENTS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < miss->failed_count; i++) {
        sp_rule_element element;
        sp_rule_describe_element(words->search, miss->failed[i], &element);
        bool is_new = true;
        for (uint32_t j = 0; j < count; j++)
            is_new &= spellings[j].size != element.spelling.size ||
                      memcmp(spellings[j].bytes, element.spelling.bytes, spellings[j].size) != 0;
        if (is_new)
            spellings[count++] = element.spelling;
    }
    for (uint32_t i = 0; i < count && i < WORDING_MOST_ALTERNATIVES; i++) {
        wording_say(words, i == 0 ? "" : i + 1 == count ? " or " : ", ");
        sp_add_source(words->out, spellings[i]);
    }
    if (count > WORDING_MOST_ALTERNATIVES)
        wording_say(words, " or another");
}

/* Starts the sentence: `After "allergic", the rule wants 'to'`. */
static void wording_add_wish(const wording *words, bool with_alternatives) {
    const sp_rule_miss *miss = &words->diagnosis->miss;
    if (miss->matched > 0 && miss->reached > miss->begin) {
        bool is_long = miss->reached - miss->begin > WORDING_LONGEST_QUOTE;
        wording_say(words, is_long ? "After ..." : "After ");
        wording_quote(words, is_long ? miss->reached - WORDING_LONGEST_QUOTE : miss->begin,
                      miss->reached);
        wording_say(words, ", the rule wants ");
    } else {
        wording_say(words, "The rule wants ");
    }
    if (with_alternatives)
        wording_add_alternatives(words, miss);
    else
        wording_say(words, "$E");
}

static sp_symbol wording_type(const wording *words) {
    return sp_symbol_find(words->vm, words->element.text.bytes, words->element.text.size);
}

/* Makes the first type among the failed elements of which the document has no annotation the one
 * that is spoken of. False if there is none. */
static bool wording_find_absent_type(wording *words) {
    const sp_rule_miss *miss = &words->diagnosis->miss;
    for (uint32_t i = 0; i < miss->failed_count; i++) {
        wording other = *words;
        sp_rule_describe_element(words->search, miss->failed[i], &other.element);
        sp_symbol type = wording_type(&other);
        if (other.element.kind == SP_NODE_TYPE &&
            (type == SP_NO_SYMBOL || sp_annotation_count_of(words->vm, type) == 0)) {
            words->element = other.element;
            return true;
        }
    }
    return false;
}

static void wording_absent_type(const wording *words) {
    const sp_program *program = words->vm->program;
    wording_say(words, "\nThe document has no $N when this rule runs");
    char name[128] = "";
    if (words->element.text.size < sizeof name)
        memcpy(name, words->element.text.bytes, words->element.text.size);
    for (uint32_t i = 0; i < words->search->rule_count; i++) {
        if (sp_rule_posts(program, words->search->first_rule + i, name)) {
            wording_say(words, ". ");
            wording_add_place(words, words->search->first_rule + i);
            wording_say(words, " posts it, but rules do not see what their own block posts.\n"
                               "Move this rule to a block that is called later.");
            return;
        }
    }
    const char *meant = NULL;
    if (sp_program_posts(program, name, &meant))
        wording_say(words,
                    ".\nEither what posts it runs too late, or it finds nothing in this text.");
    else if (sp_advice_for_type(name) != NULL)
        sp_buffer_format(words->out, ": %s.", sp_advice_for_type(name));
    else if (meant != NULL)
        sp_buffer_format(words->out, ". Did you mean %s?", meant);
    else
        wording_say(words, ".\nIf you mean the word, put it in quotes: '$N'.");
}

/* An earlier element may have taken the start of the annotation that this one wants. */
static void wording_overrun_annotation(const wording *words) {
    int32_t at = words->diagnosis->culprit.begin;
    sp_value found = sp_covering(words->vm, wording_type(words), at, at + 1, 1);
    if (SP_LENGTH(found) == 0)
        return;
    const sp_span *span = SP_AS_SPAN(SP_ELEMENT(found, 0));
    if (span->begin == at && span->end <= words->search->end)
        return;
    wording_say(words, "\nThe $N there is ");
    wording_quote(words, span->begin, span->end);
    wording_say(words, span->begin < at ? ", which starts too early."
                                        : ", which goes past the text that the rules search.");
}

static void wording_other_text(wording *words) {
    const sp_diagnosis *diagnosis = words->diagnosis;
    bool is_alone = diagnosis->miss.failed_count == 1;
    wording_add_wish(words, true);
    if (diagnosis->miss.gap >= 0) {
        sp_buffer_format(words->out, " within %d word%s, but finds none.", diagnosis->miss.gap,
                         sp_plural((uint64_t)diagnosis->miss.gap));
    } else if (is_alone && words->element.kind == SP_NODE_LIST) {
        wording_say(words, ", but $C is not in that list.");
    } else {
        wording_say(words, ", but finds $C.");
    }
    if (diagnosis->rest.is_complete && diagnosis->rest.matched > 0)
        wording_say(words, " The rest would match.");
    if (wording_find_absent_type(words))
        wording_absent_type(words);
    else if (words->element.kind == SP_NODE_TYPE && diagnosis->miss.gap < 0)
        wording_overrun_annotation(words);
}

static void wording_no_start(wording *words) {
    if (words->diagnosis->miss.failed_count == 0) {
        wording_say(words, "The pattern takes no text here, and a match cannot be empty.");
        return;
    }
    wording_say(words, "The rule starts with ");
    wording_add_alternatives(words, &words->diagnosis->miss);
    wording_say(words, ", which is not found.");
    if (wording_find_absent_type(words))
        wording_absent_type(words);
}

static void wording_test(const wording *words) {
    const sp_rule_trial *trial = &words->diagnosis->trial;
    sp_rule_test test;
    sp_rule_describe_test(words->search, words->diagnosis->element, (uint32_t)trial->failed_test,
                          &test);
    wording_add_wish(words, false);
    wording_say(words, ", but $C fails the test ");
    sp_add_source(words->out, test.spelling);
    if (test.relation == SP_RELATION_WITHIN) {
        wording_say(words, ".");
        return;
    }
    sp_slice like = sp_test_value_like(words->vm, &test, trial);
    sp_slice value = sp_tested_value(words->vm, &test, trial);
    if (test.name.size != strlen("text") || memcmp(test.name.bytes, "text", test.name.size) != 0) {
        wording_say(words, value.bytes != NULL ? ": its " : ": it has no field ");
        sp_add_source(words->out, test.name);
        if (value.bytes != NULL) {
            wording_say(words, " is ");
            sp_add_quoted(words->out, value);
        }
    }
    wording_say(words, ".");
    if (like.size == value.size && like.size > 0 && sp_have_same_letters(like, value)) {
        wording_say(words, "\nTo ignore case, write '");
        sp_add_source(words->out, like);
        wording_say(words, "'i.");
    }
}

static void wording_edge(const wording *words) {
    const sp_document_text *text = &words->vm->text;
    sp_bounds whole = words->diagnosis->culprit;
    wording_add_wish(words, false);
    if ((words->search->options & SP_WITH_TOKENS) != 0) {
        wording_say(words, ", but $C does not start and end at the edges of Tokens, as `with "
                           "tokens` demands.");
        return;
    }
    while (whole.begin > 0 && sp_lexeme_after(text, whole.begin - 1, whole.begin).is_word)
        whole.begin--;
    while (whole.end < text->length && sp_lexeme_after(text, whole.end, whole.end + 1).is_word)
        whole.end++;
    wording_say(words, ", but that is only a part of the word ");
    wording_quote(words, whole.begin, whole.end);
    wording_say(words, ".\nA regular expression can match a part of a word.");
}

static void wording_in_the_way(const wording *words) {
    const sp_diagnosis *diagnosis = words->diagnosis;
    sp_slice between =
        sp_text_between(&words->vm->text, diagnosis->culprit.begin, diagnosis->culprit.end);
    wording_add_wish(words, false);
    wording_say(words, ", but $C is in the way.\nTo allow it, put ");
    if (diagnosis->word_count == 0 && diagnosis->culprit.end - diagnosis->culprit.begin == 1) {
        wording_say(words, between.bytes[0] == '\'' || between.bytes[0] == '\\' ? "'\\" : "'");
        sp_add_source(words->out, between);
        wording_say(words, "'? or ");
    }
    sp_buffer_format(words->out, "the gap ...%d before ", diagnosis->word_count);
    wording_say(words, "$E.");
}

static void wording_short_gap(const wording *words) {
    int32_t count = words->diagnosis->word_count;
    wording_add_wish(words, false);
    sp_buffer_format(words->out, " within %d word%s, but %d %s before ", words->diagnosis->miss.gap,
                     sp_plural((uint64_t)words->diagnosis->miss.gap), count,
                     count == 1 ? "comes" : "come");
    wording_quote(words, words->diagnosis->trial.begin, words->diagnosis->trial.end);
    wording_say(words, ".\nTo reach it, widen the gap to ");
    sp_buffer_format(words->out, "...%d.", count);
}

static void wording_context(const wording *words) {
    wording_say(words, words->element.negated ? "$E forbids" : "$E does not match");
    wording_say(words,
                words->element.behind ? " the text that comes before." : " the text that follows.");
}

/* Saves the reader a round, if mending the first fault would only bring out a second. */
static void wording_further_faults(const wording *words) {
    const sp_diagnosis *diagnosis = words->diagnosis;
    if (diagnosis->is_inexact) {
        wording_say(words, "\nAlso, the text has ");
        wording_quote(words, diagnosis->trial.begin, diagnosis->trial.end);
        wording_say(words, " for $E.");
    } else if (diagnosis->rest.failed_count > 0 && diagnosis->cause != SP_CAUSE_OTHER_TEXT) {
        wording_say(words, "\nThe next to fail would be ");
        wording_add_alternatives(words, &diagnosis->rest);
        wording_say(words, ".");
    }
}

static void wording_guard(const wording *words) {
    const char *guard = words->vm->program->rules[words->rule].guard;
    wording_say(words, "The pattern matches, but its guard is false: ");
    sp_add_source(words->out, sp_slice_of(guard));
}

static void wording_stronger_rule(const wording *words) {
    const sp_rule_match *winner = &words->diagnosis->winner;
    sp_bounds own = words->diagnosis->extent;
    uint32_t rule = words->search->first_rule + winner->rule;
    bool is_longer = winner->end - winner->begin > own.end - own.begin;
    bool is_tie = winner->begin == own.begin && winner->end == own.end;
    bool wins_by_length = is_longer && (winner->begin >= own.begin ||
                                        (words->search->options & SP_WITH_LONGEST) != 0);
    wording_say(words, "The pattern matches, but loses to ");
    if (rule == words->rule) {
        wording_say(words, "its own match of ");
    } else {
        wording_add_place(words, rule);
        wording_say(words, ", whose match is ");
    }
    wording_quote(words, winner->begin, winner->end);
    wording_say(words, is_tie           ? ".\nOf two equal matches, the earlier rule wins."
                       : wins_by_length ? ".\nThe longer match wins."
                                        : ".\nThe match that starts first wins.");
    if (rule == words->rule)
        return;
    if (is_tie)
        wording_say(words, " Move this rule above that one, or add `with all` to keep both.");
    else if (own.end - own.begin > winner->end - winner->begin)
        wording_say(words, " Add `with longest` to prefer this one, or `with all` to keep both.");
    else
        wording_say(words, " To keep both, add `with all`, or move one to another block.");
}

void sp_word_diagnosis(const sp_rule_search *search, uint32_t rule, const sp_diagnosis *diagnosis,
                       const char *indent, sp_buffer *out) {
    wording words = {search, diagnosis, search->vm, rule, {0}, indent, out};
    if (diagnosis->miss.failed_count > 0 && diagnosis->cause != SP_CAUSE_NO_START)
        sp_rule_describe_element(search, diagnosis->element, &words.element);
    sp_buffer_add_text(out, indent);
    switch (diagnosis->cause) {
    case SP_CAUSE_NO_START: wording_no_start(&words); break;
    case SP_CAUSE_OTHER_TEXT: wording_other_text(&words); break;
    case SP_CAUSE_END_OF_TEXT:
        wording_add_wish(&words, true);
        wording_say(&words, search->end == search->vm->text.length
                                ? ", but the document ends there."
                                : ", but the span that the block was given ends there.");
        break;
    case SP_CAUSE_TEST: wording_test(&words); break;
    case SP_CAUSE_CASE:
        wording_add_wish(&words, false);
        wording_say(&words, ", but finds $C, in another case.\n"
                            "To ignore case, put i after it, or `with anyCase` on the block.");
        break;
    case SP_CAUSE_EDGE: wording_edge(&words); break;
    case SP_CAUSE_VARIANT:
        wording_add_wish(&words, false);
        wording_say(&words, ", but finds $C, with other punctuation, spacing or accents.");
        break;
    case SP_CAUSE_SPELLING:
    case SP_CAUSE_OTHER_WORD:
        wording_add_wish(&words, false);
        wording_say(&words, diagnosis->wanted_word.size == words.element.text.size
                                ? ", but finds $C."
                                : ", but finds $C in place of $W.");
        break;
    case SP_CAUSE_IN_THE_WAY: wording_in_the_way(&words); break;
    case SP_CAUSE_SHORT_GAP: wording_short_gap(&words); break;
    case SP_CAUSE_BLANK_LINE:
        wording_add_wish(&words, false);
        wording_say(&words, ", but a blank line comes first, and no gap crosses one.");
        break;
    case SP_CAUSE_CONTEXT: wording_context(&words); break;
    case SP_CAUSE_GUARD: wording_guard(&words); break;
    case SP_CAUSE_STRONGER_RULE: wording_stronger_rule(&words); break;
    case SP_CAUSE_OTHER_RESULT:
        wording_say(&words, "The rule matches ");
        wording_quote(&words, diagnosis->extent.begin, diagnosis->extent.end);
        wording_say(&words, ", and that does not give the annotation wanted.");
        break;
    }
    wording_further_faults(&words);
    sp_buffer_add_byte(out, '\n');
}

bool sp_rule_posts(const sp_program *program, uint32_t rule, const char *type) {
    for (const sp_symbol *posted = program->rules[rule].types; *posted != SP_NO_SYMBOL; posted++)
        if (strcmp(sp_program_name(program, *posted), type) == 0)
            return true;
    return false;
}
