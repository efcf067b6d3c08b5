// Writes C# data contracts for a WSDL document's schemas, as svcutil would.

using System;
using System.CodeDom;
using System.CodeDom.Compiler;
using System.Linq;
using System.Runtime.Serialization;
using System.Xml;
using System.Xml.Schema;
using Microsoft.CSharp;

internal static class Importer
{
    private static void Main(string[] arguments)
    {
        var contract = new XmlDocument { XmlResolver = null };
        contract.Load(arguments[0]);
        var schemas = new XmlSchemaSet { XmlResolver = null };
        foreach (XmlElement schema in contract.GetElementsByTagName("schema", XmlSchema.Namespace))
        {
            schemas.Add(XmlSchema.Read(new XmlNodeReader(schema), null));
        }
        schemas.Compile();

        var importer = new XsdDataContractImporter { Options = new ImportOptions() };
        importer.Options.Namespaces.Add("*", "Contracts");
        var requests = schemas.GlobalElements.Values.Cast<XmlSchemaElement>()
            .Where(element => element.Name == "About" || element.Name.EndsWith("Request", StringComparison.Ordinal));
        foreach (XmlSchemaElement request in requests.ToList())
        {
            importer.Import(schemas, request);
        }
        CodeCompileUnit unit = importer.CodeCompileUnit;
        new CSharpCodeProvider().GenerateCodeFromCompileUnit(unit, Console.Out, new CodeGeneratorOptions());
    }
}
