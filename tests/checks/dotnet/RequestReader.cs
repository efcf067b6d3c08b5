// Reads SOAP requests as WCF's encoders and DataContractSerializer do, and prints what each one held.
//
// Each argument is a file: a line with the Content-Type, and then the body. Each line printed is JSON.

using System;
using System.Collections;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.Serialization;
using System.Text;
using System.Xml;

internal static class RequestReader
{
    private const string Soap = "http://schemas.xmlsoap.org/soap/envelope/";

    private static void Main(string[] files)
    {
        foreach (string file in files)
        {
            try
            {
                Console.WriteLine(Read(File.ReadAllBytes(file)));
            }
            catch (Exception error)
            {
                Console.WriteLine("{\"error\":" + Json(error.GetBaseException().Message) + "}");
            }
        }
    }

    private static string Read(byte[] file)
    {
        int start = Array.IndexOf(file, (byte)'\n') + 1;
        string contentType = Encoding.ASCII.GetString(file, 0, start - 1);
        XmlDictionaryReaderQuotas quotas = XmlDictionaryReaderQuotas.Max;
        XmlDictionaryReader reader = contentType.StartsWith("multipart/", StringComparison.Ordinal)
            ? XmlDictionaryReader.CreateMtomReader(
                file, start, file.Length - start, new[] { Encoding.UTF8 }, contentType, quotas)
            : XmlDictionaryReader.CreateTextReader(file, start, file.Length - start, quotas);

        var headers = new List<string>();
        reader.ReadStartElement("Envelope", Soap);
        if (reader.IsStartElement("Header", Soap))
        {
            reader.ReadStartElement();
            while (reader.IsStartElement())
            {
                string name = reader.LocalName;
                Type type = name == "AuthCode" ? typeof(byte[]) : name == "RequestId" ? typeof(Guid) : typeof(string);
                headers.Add(Json(name) + ":" + Json(ReadElement(reader, type)));
            }
            reader.ReadEndElement();
        }
        reader.ReadStartElement("Body", Soap);
        reader.MoveToContent();
        object body = ReadElement(reader, Type.GetType("Contracts." + reader.LocalName, true));
        reader.ReadEndElement();
        reader.ReadEndElement();
        return "{\"headers\":{" + string.Join(",", headers) + "},\"body\":" + Json(body) + "}";
    }

    private static object ReadElement(XmlDictionaryReader reader, Type type)
    {
        return new DataContractSerializer(type, reader.LocalName, reader.NamespaceURI).ReadObject(reader);
    }

    private static string Json(object value)
    {
        if (value == null)
        {
            return "null";
        }
        if (value is bool || value is int)
        {
            return Convert.ToString(value, CultureInfo.InvariantCulture).ToLowerInvariant();
        }
        if (value is double)
        {
            return "{\"bits\":" + BitConverter.DoubleToInt64Bits((double)value) + "}";
        }
        if (value is DateTime)
        {
            return "{\"ticks\":" + ((DateTime)value).ToUniversalTime().Ticks + "}";
        }
        if (value is string || value is ValueType || value is byte[])
        {
            string text = value is byte[] ? Convert.ToBase64String((byte[])value) : value.ToString();
            return "\"" + string.Concat(text.Select(unit => "\\u" + ((int)unit).ToString("x4"))) + "\"";
        }
        if (value is IEnumerable)
        {
            return "[" + string.Join(",", ((IEnumerable)value).Cast<object>().Select(Json)) + "]";
        }
        IEnumerable<PropertyInfo> members = value.GetType().GetProperties()
            .Where(property => property.IsDefined(typeof(DataMemberAttribute)));
        return "{" + string.Join(",", members.Select(it => Json(it.Name) + ":" + Json(it.GetValue(value)))) + "}";
    }
}
