import java.net.URL;
import java.util.stream.IntStream;
import javax.xml.ws.Holder;
import javax.xml.ws.soap.AddressingFeature;
import javax.xml.ws.soap.MTOMFeature;
import vault.Bank;
import vault.Full_Exception;
import vault.Vault;

/** Calls the vault at a contract's URL: in SOAP 1.1, and in 1.2 with MTOM and WS-Addressing. */
public final class VaultClient {
  private VaultClient() {}

  /** Prints a line for each port. */
  public static void main(String[] arguments) throws Exception {
    Bank bank = new Bank(new URL(arguments[0]));
    call(bank.getOld());
    call(bank.getNew(new MTOMFeature(), new AddressingFeature(true, true)));
  }

  private static void call(Vault vault) throws Full_Exception {
    byte[] data = new byte[1024];
    IntStream.range(0, data.length).forEach(at -> data[at] = (byte) at);
    Holder<String> receipt = new Holder<>();
    Holder<byte[]> reversed = new Holder<>();
    vault.store("ä&", data, receipt, reversed);
    vault.forget("a");
    var same = IntStream.range(0, 1024).filter(at -> reversed.value[at] == data[1023 - at]).count();
    try {
      vault.store("", new byte[5001], new Holder<>(), new Holder<>());
    } catch (Full_Exception full) {
      System.out.println(receipt.value + " " + same + " " + full.getFaultInfo().getRoom());
    }
  }
}
