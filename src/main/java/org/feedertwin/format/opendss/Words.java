package org.feedertwin.format.opendss;

import java.util.Set;
import org.feedertwin.format.opendss.syntax.Vocabulary;

/** OpenDSS's commands and options, in its own order, which settles what an abbreviation means. */
final class Words {
    static final Vocabulary COMMANDS = new Vocabulary("""
            new edit more m ~ select save show solve enable disable plot reset compile set dump open close redirect
            help quit ? next panel sample clear about calcvoltagebases setkvbase buildy get init export fileedit
            voltages currents powers seqvoltages seqcurrents seqpowers losses phaselosses cktlosses allocateloads
            formedit totals capacity classes userclasses zsc zsc10 zscrefresh ysc puvoltages varvalues varnames
            buscoords makebuslist makeposseq reduce interpolate alignfile top rotate vdiff summary distribute di_plot
            comparecases yearlycurves cd visualize closedi doscmd estimate reconductor _initsnap _solvenocontrol
            _samplecontrols _docontrolactions _showcontrolqueue _solvedirect _solvepflow addbusmarker addmarker uuids
            guids setloadandgenkv cvrtloadshapes nodediff rephase setbusxy updatestorage obfuscate latlongcoords
            batchedit pstcalc variable reprocessbuses clearbusmarkers relcalc var cleanup finishtimestep nodelist
            connect disconnect remove calcincmatrix calcincmatrix_o refine_buslevels calclaplacian exportoverloads
            exportvviolations zsc012 allpceatbus allpdeatbus totalpowers giscoords clearall comhelp newactor wait
            solveall tear_circuit abort clone""");

    /** Those that change the circuit in ways that are not reproduced here. */
    static final Set<String> UNSUPPORTED_COMMANDS = Set.of(
            "makeposseq",
            "reduce",
            "capacity",
            "reconductor",
            "setloadandgenkv",
            "rephase",
            "obfuscate",
            "remove",
            "_docontrolactions",
            "newactor",
            "tear_circuit",
            "clone");

    /** Those that do nothing that a reader of the circuit would miss. */
    static final Set<String> HOUSEKEEPING_COMMANDS = Set.of(
            "makebuslist", "reprocessbuses", "buildy", "init", "_initsnap", "_solvenocontrol", "_solvepflow", "wait");

    static final Vocabulary OPTIONS = new Vocabulary("""
            type element hour sec year frequency stepsize mode random number time class object circuit editor tolerance
            maxiterations h loadmodel loadmult normvminpu normvmaxpu emergvminpu emergvmaxpu %mean %stddev ldcurve
            %growth genkw genpf capkvar addtype allowduplicates zonelock ueweight lossweight ueregs lossregs
            voltagebases algorithm trapezoidal autobuslist controlmode tracecontrol genmult defaultdaily defaultyearly
            allocationfactors cktmodel pricesignal pricecurve terminal basefrequency harmonics maxcontroliter bus
            datapath keeplist reduceoption demandinterval %normal diverbose casename markercode nodewidth log recorder
            overloadreport voltexceptionreport cfactors showexport numallociterations defaultbasefrequency markswitches
            switchmarkercode daisysize marktransformers transmarkercode transmarkersize loadshapeclass earthmodel
            querylog markcapacitors markregulators markpvsystems markstorage capmarkercode regmarkercode pvmarkercode
            storemarkercode capmarkersize regmarkersize pvmarkersize storemarkersize neglectloady markfuses
            fusemarkercode fusemarkersize markreclosers reclosermarkercode reclosermarkersize registryupdate markrelays
            relaymarkercode relaymarkersize processtime totaltime steptime sampleenergymeters miniterations
            dssvisualizationtool keepload zmag seasonrating seasonsignal linetypes eventlogdefault longlinecorrection
            showreports numcpus numcores numactors activeactor cpu actorprogress parallel concatenatereports""");

    /** Those that may change the power flow, so that a {@code Solve} before them counts. */
    static final Set<String> OPTIONS_THAT_MATTER = Set.of(
            "hour",
            "sec",
            "time",
            "year",
            "%growth",
            "frequency",
            "basefrequency",
            "defaultbasefrequency",
            "loadmodel",
            "loadmult",
            "genmult",
            "pricesignal",
            "controlmode");

    static final Vocabulary CONDUCTOR = new Vocabulary("object terminal conductor");
    static final Vocabulary BASE = new Vocabulary("bus kvll kvln");
    static final Vocabulary PLACE = new Vocabulary("bus x y");

    private Words() {}
}
