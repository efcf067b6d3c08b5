<?php

/**
 * The shop of encoded.wsdl on PHP's SoapServer. The contract's path is in $CONTRACT.
 */

declare(strict_types=1);

$classes = [
    'Member' => (new class extends stdClass {
    })::class,
    'Lid' => (new class extends stdClass {
    })::class,
];

$shop = new class ($classes) {
    /** @param array<string, string> $classes */
    public function __construct(private array $classes)
    {
    }

    public function echoOrder(?object $order): ?object
    {
        return $order;
    }

    /**
     * @param int[][] $rows
     * @return int[][]
     */
    public function echoJagged(array $rows): array
    {
        return $rows;
    }

    /**
     * @param string[][] $cells
     * @return string[][]
     */
    public function echoGrid(array $cells): array
    {
        return $cells;
    }

    public function describe(object $order): string
    {
        [$person, $extra] = [$order->people[0], $order->extra];
        return implode('|', [
            $order->id,
            $order->state,
            $order->note,
            strlen($order->scan) . ' bytes',
            count($order->tags) . ' tags',
            $person instanceof $this->classes['Member'] ? "member $person->number" : 'no member',
            $extra instanceof $this->classes['Lid'] ? "lid $extra->size" : 'no lid',
        ]);
    }

    /** @return array<object|null> */
    public function repeat(?object $person, int $times): array
    {
        return $times < 0 ? throw new SoapFault('Client', 'negative') : array_fill(0, $times, $person);
    }
};

$server = new SoapServer(getenv('CONTRACT'), ['classmap' => $classes, 'cache_wsdl' => WSDL_CACHE_NONE]);
$server->setObject($shop);
$server->handle();
