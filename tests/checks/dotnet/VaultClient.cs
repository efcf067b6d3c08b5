// Calls the vault through the proxy that Mono's wsdl tool has made, and prints a line.

using System;
using System.Linq;
using System.Text;
using System.Web.Services.Protocols;

static class VaultClient
{
    static void Main()
    {
        Console.OutputEncoding = new UTF8Encoding(false);
        var proxy = typeof(VaultClient).Assembly.GetTypes().First(it => it.IsSubclassOf(typeof(SoapHttpClientProtocol)));
        dynamic vault = Activator.CreateInstance(proxy);
        var data = Enumerable.Range(0, 1024).Select(at => (byte)at).ToArray();
        byte[] reversed;
        string receipt = vault.Store("ä&", data, out reversed);
        vault.Forget("a");
        var same = reversed.Reverse().SequenceEqual(data) ? data.Length : 0;
        try
        {
            vault.Store("", new byte[5001], out reversed);
        }
        catch (SoapException full)
        {
            Console.WriteLine($"{receipt} {same} {full.Detail.InnerText}");
        }
    }
}
