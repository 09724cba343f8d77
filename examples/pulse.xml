<?xml version="1.0" encoding="UTF-8"?>
<!-- A gene is induced from time 10 to time 20, and its protein forms dimers. Try:
     zerovar run pulse.xml, with the property R{"Dimer"}=? [ I=30 ] -->
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="pulse">
    <listOfCompartments>
      <compartment id="cell" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="Protein" compartment="cell" initialAmount="0" hasOnlySubstanceUnits="true"
               boundaryCondition="false" constant="false"/>
      <species id="Dimer" compartment="cell" initialAmount="0" hasOnlySubstanceUnits="true"
               boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="activity" value="0.5" constant="false"/>
      <parameter id="induced" value="8" constant="true"/>
      <parameter id="decay" value="0.1" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="expression" reversible="false">
        <listOfProducts>
          <speciesReference species="Protein" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>activity</ci></math>
        </kineticLaw>
      </reaction>
      <reaction id="degradation" reversible="false">
        <listOfReactants>
          <speciesReference species="Protein" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>decay</ci><ci>Protein</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="binding" reversible="true">
        <listOfReactants>
          <speciesReference species="Protein" stoichiometry="2" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="Dimer" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><minus/>
              <apply><times/>
                <ci>on</ci><ci>Protein</ci><apply><minus/><ci>Protein</ci><cn>1</cn></apply>
              </apply>
              <apply><times/><ci>off</ci><ci>Dimer</ci></apply>
            </apply>
          </math>
          <listOfLocalParameters>
            <localParameter id="on" value="0.002"/>
            <localParameter id="off" value="0.2"/>
          </listOfLocalParameters>
        </kineticLaw>
      </reaction>
    </listOfReactions>
    <listOfEvents>
      <event id="induce" useValuesFromTriggerTime="true">
        <trigger initialValue="false" persistent="true">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><geq/>
              <csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol><cn>10</cn>
            </apply>
          </math>
        </trigger>
        <listOfEventAssignments>
          <eventAssignment variable="activity">
            <math xmlns="http://www.w3.org/1998/Math/MathML"><ci>induced</ci></math>
          </eventAssignment>
        </listOfEventAssignments>
      </event>
      <event id="wash" useValuesFromTriggerTime="true">
        <trigger initialValue="false" persistent="true">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><geq/>
              <csymbol definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol><cn>20</cn>
            </apply>
          </math>
        </trigger>
        <listOfEventAssignments>
          <eventAssignment variable="activity">
            <math xmlns="http://www.w3.org/1998/Math/MathML"><cn>0.5</cn></math>
          </eventAssignment>
        </listOfEventAssignments>
      </event>
    </listOfEvents>
  </model>
</sbml>
