<?php

// Calls the vault at a contract's URL, and prints a line for each version of SOAP.

$data = str_repeat(implode(array_map('chr', range(0, 255))), 4);
foreach ([SOAP_1_1, SOAP_1_2] as $version) {
    $vault = new SoapClient($argv[1], ['soap_version' => $version, 'cache_wsdl' => WSDL_CACHE_NONE]);
    $reply = $vault->Store(['Name' => 'ä&', 'Data' => $data]);
    $vault->Forget(['Name' => 'a']);
    $same = $reply->Reversed === strrev($data) ? strlen($data) : 0;
    try {
        $vault->Store(['Name' => '', 'Data' => str_repeat('x', 5001)]);
    } catch (SoapFault $full) {
        echo "$reply->Receipt $same {$full->detail->Full->Room}\n";
    }
}
