<?php

// Sends an order and an array to the rpc/encoded shop at a contract's URL, and prints what comes back.

$shop = new SoapClient($argv[1], ['location' => strtok($argv[1], '?'), 'cache_wsdl' => WSDL_CACHE_NONE]);
// PHP sends an object that occurs twice as a reference.
$person = (object) ['name' => 'Väinö'];
$order = $shop->echoOrder(['id' => -5, 'state' => 'paid', 'tags' => ['x', null], 'people' => [$person, $person]]);
echo json_encode([$order->id, $order->tags, $order->people[1]->name, $shop->echoJagged([[1, 2], [3]])]), "\n";
