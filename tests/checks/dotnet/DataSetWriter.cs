using System;
using System.Data;
using System.Xml.Serialization;

/// <summary>Prints a DataSet as a web service would send it, with a changed row and a deleted one.</summary>
static class DataSetWriter
{
    static void Main()
    {
        var set = new DataSet("Shop");
        DataTable lines = set.Tables.Add("Order Line");
        lines.Columns.Add("1st name", typeof(string));
        lines.Columns.Add("count", typeof(int));
        set.Tables.Add("Empty").Columns.Add("nothing");
        lines.Rows.Add("old", 1);
        lines.Rows.Add("deleted", 2);
        lines.Rows.Add("", DBNull.Value);
        set.AcceptChanges();
        lines.Rows[0][0] = " a & b";
        lines.Rows[1].Delete();
        new XmlSerializer(typeof(DataSet)).Serialize(Console.Out, set);
    }
}
