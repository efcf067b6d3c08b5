/* Reading and writing a whole reply with gSOAP. The compiler is given REPLY, REPLY_TAG and IS_ENCODED. */
#include "soapH.h"

typedef struct REPLY Reply;

/* TREE turns off the search for shared pointers, which none of these messages needs. */
#define MODE (SOAP_C_UTFSTRING | SOAP_XML_TREE)

void require(int holds, const char *what);
char *read_reply(void);
void decode(struct soap *soap, const char *text, Reply *reply);
const char *encode(struct soap *soap, const Reply *reply);
