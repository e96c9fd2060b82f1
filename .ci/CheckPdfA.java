// Prints veraPDF's ruling on each file, and each rule that the file breaks. Run by check-pdfa.

import java.io.File;
import java.util.Map;
import java.util.TreeMap;
import org.verapdf.gf.foundry.VeraGreenfieldFoundryProvider;
import org.verapdf.pdfa.Foundries;
import org.verapdf.pdfa.flavours.PDFAFlavour;
import org.verapdf.pdfa.results.TestAssertion;

class CheckPdfA {
    static final PDFAFlavour LEVEL = PDFAFlavour.PDFA_3_B;

    public static void main(String[] paths) {
        VeraGreenfieldFoundryProvider.initialise();
        boolean allConform = true;
        for (String path : paths) {
            Map<String, String> faults = faultsOf(new File(path));
            System.out.println(path + (faults.isEmpty() ? ": conforms" : ": DOES NOT CONFORM"));
            faults.forEach((rule, text) -> System.out.println("  " + rule + ": " + text));
            allConform &= faults.isEmpty();
        }
        System.exit(allConform ? 0 : 1);
    }

    /** Each broken rule once, with the first place that breaks it. */
    static Map<String, String> faultsOf(File file) {
        Map<String, String> faults = new TreeMap<>();
        var foundry = Foundries.defaultInstance();
        try (var parser = foundry.createParser(file, LEVEL);
                var validator = foundry.createValidator(LEVEL, false)) {
            var result = validator.validate(parser);
            for (TestAssertion each : result.getTestAssertions()) {
                if (each.getStatus() == TestAssertion.Status.FAILED) {
                    var rule = each.getRuleId();
                    faults.putIfAbsent(
                            rule.getClause() + "-" + rule.getTestNumber(),
                            each.getMessage() + " At " + each.getLocation().getContext());
                }
            }
            if (faults.isEmpty() && !result.isCompliant()) {
                faults.put("unknown", "veraPDF named no rule.");
            }
        } catch (Exception error) {
            faults.put("unreadable", error.toString());
        }
        return faults;
    }
}
