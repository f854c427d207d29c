/* `javacall`, in a runtime that cannot reach a JVM: every use is an error. */
#include "runtime/foreign/javacall.h"

void sp_java_require(sp_vm *vm, const sp_string *class_name) {
    sp_fail(vm, "cannot call the Java class '%.*s': this runtime has no Java support",
            (int)class_name->size, class_name->bytes);
}

sp_value sp_javacall(sp_vm *vm, const sp_string *class_name, uint32_t count,
                     const sp_value *arguments) {
    (void)count;
    (void)arguments;
    sp_java_require(vm, class_name);
    return SP_EMPTY;
}
