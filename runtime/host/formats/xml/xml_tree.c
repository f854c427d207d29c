/* Takes a record of XML and gives its elements as a tree, for formats whose parts refer forward. */
#include "runtime/host/formats/xml/xml_parse.h"

typedef struct xml_tree_builder {
    sp_document *document;
    sp_slice *instruction;
    sp_symbol mixed;
    sp_xml_element *root, *open;
    sp_xml_element **last; /* Where the next element is linked in. */
} xml_tree_builder;

/* An element and its attributes, in one block. */
static sp_xml_element *xml_tree_copy(sp_vm *vm, const char *const *attributes) {
    size_t count = 0, size = 0;
    for (; attributes[count]; count++)
        size += strlen(attributes[count]) + 1;
    sp_xml_element *element =
        sp_scratch(vm, sizeof *element + (count + 1) * sizeof *attributes + size, 1);
    const char **copies = (const char **)(element + 1);
    char *bytes = (char *)(copies + count + 1);
    for (size_t i = 0; i < count; i++) {
        size = strlen(attributes[i]) + 1;
        copies[i] = memcpy(bytes, attributes[i], size);
        bytes += size;
    }
    copies[count] = NULL;
    *element = (sp_xml_element){.attributes = copies, .text = sp_slice_of("")};
    return element;
}

/* Takes the text since the last tag. Between elements it must be blank, and is dropped. */
static sp_slice xml_tree_take_text(xml_tree_builder *builder, bool is_leaf) {
    sp_vm *vm = builder->document->vm;
    sp_buffer *buffer = &builder->document->text;
    sp_slice text = {buffer->bytes, buffer->size};
    sp_buffer_clear(buffer);
    if (text.size > 0 && (is_leaf || builder->open->name == builder->mixed))
        return sp_xml_join(vm, "", text, "");
    if (!sp_xml_is_blank(text))
        sp_fail(vm, "<%.*s> has text between its elements",
                SP_XML_ARGUMENT(sp_xml_name(vm, builder->open->name)));
    return sp_slice_of("");
}

static void xml_tree_start(void *state, sp_symbol name, const char *const *attributes) {
    xml_tree_builder *builder = state;
    sp_xml_element *element = xml_tree_copy(builder->document->vm, attributes);
    element->text_before = xml_tree_take_text(builder, false);
    element->name = name;
    element->line = builder->document->line;
    element->parent = builder->open;
    *builder->last = element;
    builder->open = element;
    builder->last = &element->children;
}

static void xml_tree_end(void *state, sp_symbol name) {
    (void)name;
    xml_tree_builder *builder = state;
    builder->open->text = xml_tree_take_text(builder, !builder->open->children);
    builder->last = &builder->open->next;
    builder->open = builder->open->parent;
}

static void xml_tree_text(void *state, sp_slice text) {
    sp_xml_gather_text(((xml_tree_builder *)state)->document, text);
}

static void xml_tree_instruction(void *state, sp_slice text) {
    const xml_tree_builder *builder = state;
    *builder->instruction = sp_xml_join(builder->document->vm, "", text, "");
}

/* A reader that wants no instruction is one of a standoff format. */
static const sp_xml_element *xml_tree_build(xml_tree_builder *builder) {
    const sp_xml_handler handler = {.state = builder,
                                    .start = xml_tree_start,
                                    .end = xml_tree_end,
                                    .text = xml_tree_text,
                                    .instruction =
                                        builder->instruction ? xml_tree_instruction : NULL,
                                    .expects_misc = builder->instruction == NULL};
    builder->last = &builder->root;
    sp_xml_parse(builder->document, builder->document->record, true, &handler);
    return builder->root;
}

const sp_xml_element *sp_xml_read_tree(sp_document *document, sp_slice *instruction) {
    *instruction = (sp_slice){0};
    return xml_tree_build(&(xml_tree_builder){
        .document = document, .instruction = instruction, .mixed = SP_NO_SYMBOL});
}

const sp_xml_element *sp_xml_read_standoff_tree(sp_document *document, const char *mixed) {
    sp_symbol name = mixed != NULL ? sp_xml_symbol(document->vm, mixed) : SP_NO_SYMBOL;
    return xml_tree_build(&(xml_tree_builder){.document = document, .mixed = name});
}
