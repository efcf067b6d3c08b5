<?php

// Counts a session's calls, behind the authentication that the query names. The reply is deflated.

$password = 'sälä:sana';
if ($_GET['scheme'] === 'Basic') {
    $isKnown = ($_SERVER['PHP_AUTH_USER'] ?? '') === 'maija' && $_SERVER['PHP_AUTH_PW'] === $password;
} else {
    preg_match_all('/(\w+)="?([^",]*)"?/', $_SERVER['PHP_AUTH_DIGEST'] ?? '', $pairs);
    $given = array_combine($pairs[1], $pairs[2]) + ['nc' => '', 'cnonce' => '', 'response' => ''];
    $hash = fn (string ...$parts): string => hash($_GET['scheme'] === 'MD5' ? 'md5' : 'sha256', implode(':', $parts));
    $request = $hash($_SERVER['REQUEST_METHOD'], $_SERVER['REQUEST_URI']);
    $secret = $hash('maija', 'shop', $password);
    $isKnown = $given['response'] === $hash($secret, 'n1', $given['nc'], $given['cnonce'], 'auth', $request);
}
if (!$isKnown) {
    $digest = "Digest realm=\"shop\", nonce=\"n1\", qop=\"auth\", algorithm={$_GET['scheme']}";
    header('WWW-Authenticate: ' . ($_GET['scheme'] === 'Basic' ? 'Basic realm="shop"' : $digest), true, 401);
    exit;
}
session_start(['save_path' => getcwd()]);
$count = $_SESSION['count'] = ($_SESSION['count'] ?? 0) + 1;
$body = "<s:Body><Found xmlns='urn:t'><Count>$count</Count></Found></s:Body>";
$envelope = "<s:Envelope xmlns:s='http://schemas.xmlsoap.org/soap/envelope/'>$body</s:Envelope>";
header('Content-Type: text/xml');
header('Content-Encoding: deflate');
// With and without zlib's header, by turns.
echo $count % 2 === 1 ? gzcompress($envelope) : gzdeflate($envelope);
