#include "gsoap_reply.h"

#include <stdio.h>
#include <stdlib.h>

#define PASTE(verb, type) verb##_##type
#define EXPAND(verb, type) PASTE(verb, type)
#define OF_REPLY(verb) EXPAND(verb, REPLY)

void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "cannot %s\n", what);
        exit(1);
    }
}

char *read_reply(void) {
    FILE *file = fopen("reply.xml", "rb");
    char *text = NULL;
    size_t size = 0;
    require(file && getdelim(&text, &size, '\0', file) > 0, "read reply.xml");
    fclose(file);
    return text;
}

void decode(struct soap *soap, const char *text, Reply *reply) {
    soap->is = text;
    OF_REPLY(soap_default)(soap, reply);
    require(!soap_begin_recv(soap) && !soap_envelope_begin_in(soap) && !soap_recv_header(soap) &&
                !soap_body_begin_in(soap) && OF_REPLY(soap_get)(soap, reply, REPLY_TAG, NULL) &&
                !soap_body_end_in(soap) && !soap_envelope_end_in(soap) && !soap_end_recv(soap),
            "decode");
}

const char *encode(struct soap *soap, const Reply *reply) {
    const char *encoded = NULL;
    soap_set_version(soap, 1);
    soap->encodingStyle = IS_ENCODED ? "" : NULL;
    soap->os = &encoded;
    require(!soap_begin_send(soap) && !soap_envelope_begin_out(soap) && !soap_body_begin_out(soap) &&
                !OF_REPLY(soap_put)(soap, reply, REPLY_TAG, "") && !soap_body_end_out(soap) &&
                !soap_envelope_end_out(soap) && !soap_end_send(soap),
            "encode");
    soap->os = NULL;
    return encoded;
}
