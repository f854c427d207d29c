/* The same recursion as programs/fibonacci.spl. */
#include <stdio.h>
#include <stdlib.h>

static int fibonacci(int n) {
    return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

int main(int count, char **arguments) {
    return count != 2 || printf("%d\n", fibonacci((int)strtol(arguments[1], NULL, 10))) < 0;
}
