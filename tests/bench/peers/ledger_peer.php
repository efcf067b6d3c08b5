<?php

/**
 * PHP as a codec of ledger.wsdl, which is the argument. src/peers.rs says what one does.
 */

declare(strict_types=1);

$request = '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>'
    . '<l:listEntries xmlns:l="urn:ledger"><year>2013</year></l:listEntries></s:Body></s:Envelope>';
$options = ['cache_wsdl' => WSDL_CACHE_NONE];

$client = new class ($argv[1], $options) extends SoapClient {
    public string $reply = '';

    // phpcs:ignore PSR1.Methods.CamelCapsMethodName
    public function __doRequest(string $request, string $to, string $action, int $version, bool $oneWay = false): string
    {
        return $this->reply;
    }
};
$client->reply = file_get_contents('reply.xml');

$server = new SoapServer($argv[1], $options);
$server->setObject(new class ($client->listEntries(2013)) {
    /** @param object[] $entries */
    public function __construct(private array $entries)
    {
    }

    /** @return object[] */
    public function listEntries(): array
    {
        return $this->entries;
    }
});

$tasks = [
    'decode' => fn (): array => $client->listEntries(2013),
    'encode' => function () use ($server, $request): string {
        ob_start();
        $server->handle($request);
        return ob_get_clean();
    },
];
file_put_contents('encoded.xml', $tasks['encode']());
// Not echo, after which SoapServer would warn that it cannot send its HTTP headers.
fwrite(STDOUT, "ready\n");
while (($task = fgets(STDIN)) !== false) {
    $start = hrtime(true);
    $tasks[trim($task)]();
    fwrite(STDOUT, (hrtime(true) - $start) / 1e6 . "\n");
}
