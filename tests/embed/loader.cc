// Loads shared annotators side by side from C++, and says what each finds in a text.
// Usage: loader TEXT LIBRARY...
#include <cstdio>
#include <cstring>
#include <dlfcn.h>
#include <spaniel_annotator.h>

int main(int argc, char **argv) {
    spaniel_document input{};
    input.text = argv[1];
    input.size = std::strlen(argv[1]);
    for (int i = 2; i < argc; i++) {
        void *library = dlopen(argv[i], RTLD_NOW | RTLD_GLOBAL);
        if (!library) {
            std::puts(dlerror());
            return 1;
        }
        auto entry =
            reinterpret_cast<const spaniel_annotator *(*)()>(dlsym(library, "spaniel_entry"));
        spaniel_session *session = spaniel_open(entry(), nullptr);
        const spaniel_result *result = spaniel_annotate(session, &input);
        std::printf("%s %zu %s\n", entry()->name, result->document.annotation_count,
                    result->printed);
        spaniel_close(session);
    }
}
