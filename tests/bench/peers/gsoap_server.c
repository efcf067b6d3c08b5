/* gSOAP's side of src/serving.rs, with a thread for each connection. It serves reply.xml, and prints its URL. */
#include <arpa/inet.h>
#include <pthread.h>
#include <stdio.h>

#include "gsoap_reply.h"

static Reply all;

// cppcheck-suppress [constParameter, constParameterPointer]
int __inventory__Find(struct soap *soap, struct _inventory__Find *request, Reply *reply) {
    if (request->__sizewanted > all.__sizeentity) return soap_sender_fault(soap, "there are not so many", NULL);
    reply->__sizeentity = request->__sizewanted;
    reply->entity = all.entity;
    return SOAP_OK;
}

/* As soap_serve does, but each request's memory is freed. */
static void *converse(void *connection) {
    struct soap *soap = connection;
    do {
        soap->keep_alive = 100;
        if (soap_begin_serve(soap) || soap_serve_request(soap)) break;
        soap_end(soap);
    } while (soap->keep_alive);
    soap_end(soap);
    soap_free(soap);
    return NULL;
}

int main(void) {
    decode(soap_new1(MODE), read_reply(), &all);
    /* STORE writes a reply once. The default writes it twice, to learn its length first. */
    struct soap *listener = soap_new2(MODE | SOAP_IO_KEEPALIVE, MODE | SOAP_IO_KEEPALIVE | SOAP_IO_STORE);
    struct sockaddr_in address;
    socklen_t size = sizeof address;
    listener->socket_flags = MSG_NOSIGNAL;
    require(soap_valid_socket(soap_bind(listener, "127.0.0.1", 0, 128)) &&
                !getsockname(listener->master, (struct sockaddr *)&address, &size),
            "listen");
    printf("http://127.0.0.1:%d/\n", ntohs(address.sin_port));
    fflush(stdout);
    while (soap_valid_socket(soap_accept(listener))) {
        pthread_t thread;
        require(!pthread_create(&thread, NULL, converse, soap_copy(listener)) && !pthread_detach(thread), "serve");
    }
    return 1;
}
