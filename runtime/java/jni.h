/* The few parts of the Java Native Interface that are used, so that no JDK is needed to compile.
 * The JNI specification fixes each function's place in its table: see the gaps' names. */
#ifndef SPANIEL_JAVA_JNI_H
#define SPANIEL_JAVA_JNI_H

#include "runtime/core/vm.h"

enum { SP_JNI_OK = 0, SP_JNI_VERSION = 0x10008 };

typedef struct sp_jni_object sp_jni_object;
typedef struct sp_jni_method sp_jni_method;
typedef const struct sp_jni_functions *sp_jni; /* JNIEnv */
typedef const struct sp_jvm_functions *sp_jvm; /* JavaVM */

typedef struct sp_jni_native {
    const char *name, *signature;
    void (*function)(void);
} sp_jni_native;

typedef union sp_jni_argument {
    int32_t integer;
    int64_t number;
    bool truth;
    sp_jni_object *object;
} sp_jni_argument;

// clang-format off
struct sp_jni_functions {
    void *before_5[5];
    sp_jni_object *(*DefineClass)(sp_jni *, const char *, sp_jni_object *, const char *, int32_t);
    sp_jni_object *(*FindClass)(sp_jni *, const char *);
    void *before_17[10];
    void (*ExceptionClear)(sp_jni *);
    void *before_19[1];
    int32_t (*PushLocalFrame)(sp_jni *, int32_t);
    sp_jni_object *(*PopLocalFrame)(sp_jni *, sp_jni_object *);
    sp_jni_object *(*NewGlobalRef)(sp_jni *, sp_jni_object *);
    void (*DeleteGlobalRef)(sp_jni *, sp_jni_object *);
    void (*DeleteLocalRef)(sp_jni *, sp_jni_object *);
    void *before_30[6];
    sp_jni_object *(*NewObjectA)(sp_jni *, sp_jni_object *, sp_jni_method *,
                                 const sp_jni_argument *);
    void *before_33[2];
    sp_jni_method *(*GetMethodID)(sp_jni *, sp_jni_object *, const char *, const char *);
    void *before_36[2];
    sp_jni_object *(*CallObjectMethodA)(sp_jni *, sp_jni_object *, sp_jni_method *,
                                        const sp_jni_argument *);
    void *before_113[76];
    sp_jni_method *(*GetStaticMethodID)(sp_jni *, sp_jni_object *, const char *, const char *);
    void *before_116[2];
    sp_jni_object *(*CallStaticObjectMethodA)(sp_jni *, sp_jni_object *, sp_jni_method *,
                                              const sp_jni_argument *);
    void *before_143[26];
    void (*CallStaticVoidMethodA)(sp_jni *, sp_jni_object *, sp_jni_method *,
                                  const sp_jni_argument *);
    void *before_171[27];
    int32_t (*GetArrayLength)(sp_jni *, sp_jni_object *);
    void *before_176[4];
    sp_jni_object *(*NewByteArray)(sp_jni *, int32_t);
    void *before_200[23];
    void (*GetByteArrayRegion)(sp_jni *, sp_jni_object *, int32_t, int32_t, char *);
    void *before_208[7];
    void (*SetByteArrayRegion)(sp_jni *, sp_jni_object *, int32_t, int32_t, const char *);
    void *before_215[6];
    int32_t (*RegisterNatives)(sp_jni *, sp_jni_object *, const sp_jni_native *, int32_t);
    void *before_228[12];
    bool (*ExceptionCheck)(sp_jni *);
};
// clang-format on

struct sp_jvm_functions {
    void *before_5[5];
    int32_t (*DetachCurrentThread)(sp_jvm *);
    int32_t (*GetEnv)(sp_jvm *, sp_jni **, int32_t);
    int32_t (*AttachCurrentThreadAsDaemon)(sp_jvm *, sp_jni **, void *);
};

typedef struct sp_jvm_option {
    const char *text;
    void *extra;
} sp_jvm_option;

typedef struct sp_jvm_settings {
    int32_t version, option_count;
    const sp_jvm_option *options;
    bool ignore_unknown;
} sp_jvm_settings;

/* The process's JVM, which is found, loaded and `started` if there is none. The calling thread is
 * left as it was, attached or not. Only one thread at a time may call this. */
SP_API sp_jvm *sp_jvm_get(sp_vm *vm, bool *started);

#endif
