/* gSOAP as a codec. src/peers.rs says what one does. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "gsoap_reply.h"

static double now_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

int main(void) {
    struct soap *keeping = soap_new1(MODE | SOAP_ENC_PLAIN), *soap = soap_new1(MODE | SOAP_ENC_PLAIN);
    char *text = read_reply(), task[16];
    Reply kept, passing;
    decode(keeping, text, &kept);
    FILE *file = fopen("encoded.xml", "w");
    require(file && fputs(encode(soap, &kept), file) >= 0 && !fclose(file), "write encoded.xml");
    puts("ready");
    while (!fflush(stdout) && fgets(task, sizeof task, stdin)) {
        const double start = now_ms();
        if (strcmp(task, "decode\n") == 0) {
            decode(soap, text, &passing);
        } else {
            encode(soap, &kept);
        }
        soap_end(soap);
        printf("%f\n", now_ms() - start);
    }
    free(text);
    return 0;
}
