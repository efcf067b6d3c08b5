<?xml version="1.0" encoding="utf-8"?>
<!-- The sandbox's item types. docs/sandbox.md says which facts are known and which are chosen. -->
<catalogue>
  <type id="Weight" en="Weight" fi="Paino" sv="Vikt">
    <item id="Weight" value="Number" required="true" unit="kg" min="0" max="700"/>
  </type>
  <type id="Height" en="Height" fi="Pituus" sv="Längd">
    <item id="Height" value="Number" required="true" unit="cm" min="0" max="300"/>
  </type>
  <type id="BloodPressure" en="Blood pressure" fi="Verenpaine" sv="Blodtryck">
    <item id="Systolic" value="Number" required="true" unit="mmHg" min="0" max="400"/>
    <item id="Diastolic" value="Number" required="true" unit="mmHg" min="0" max="300"/>
    <item id="Pulse" value="Number" required="false" unit="1/min" min="0" max="400"/>
    <item id="IrregularHeartBeatDetected" value="YesNo" required="false"/>
  </type>
  <type id="BloodGlucose" en="Blood glucose" fi="Verensokeri" sv="Blodsocker">
    <item id="Glucose" value="Number" required="true" unit="mmol/l" min="0" max="150"/>
  </type>
  <type id="InsulinInjection" en="Insulin injection" fi="Insuliinipistos" sv="Insulininjektion">
    <item id="Type" value="Text" required="false"/>
    <item id="Amount" value="Number" required="true" unit="IE" min="0"/>
  </type>
  <type id="ExerciseSteps" en="Steps" fi="Askeleet" sv="Steg">
    <item id="Steps" value="Number" required="true" unit="" min="0"/>
    <item id="Duration" value="Number" required="false" unit="min" min="0"/>
    <item id="Distance" value="Number" required="false" unit="m" min="0"/>
    <item id="EnergyConsumption" value="Number" required="false" unit="kcal" min="0"/>
  </type>
  <type id="SandboxDiary" en="Diary (sandbox only)" fi="Päiväkirja (vain hiekkalaatikossa)" sv="Dagbok (endast i sandlådan)">
    <item id="Number" value="Number" required="false"/>
    <item id="Text" value="Text" required="false" maxLength="1000"/>
    <item id="Choice" value="Choice" required="false"/>
    <item id="YesNo" value="YesNo" required="false"/>
    <item id="CodableValue" value="CodableValue" required="false"/>
    <item id="StructuredMeasurement" value="StructuredMeasurement" required="false"/>
    <item id="DateTime" value="DateTime" required="false"/>
  </type>
  <core id="Allergy" en="Allergy" fi="Allergia" sv="Allergi"/>
  <core id="Condition" en="Condition" fi="Sairaus" sv="Sjukdom"/>
  <core id="HealthRecordFile" en="File" fi="Tiedosto" sv="Fil"/>
  <core id="Immunization" en="Immunization" fi="Rokotus" sv="Vaccination"/>
  <core id="LabTestResult" en="Laboratory result" fi="Laboratoriotulos" sv="Laboratorieresultat"/>
  <core id="Medication" en="Medication" fi="Lääkitys" sv="Medicinering"/>
  <core id="Procedure" en="Procedure" fi="Toimenpide" sv="Åtgärd"/>
</catalogue>
