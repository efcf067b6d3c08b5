      <entity xsi:type="Machine" entityId="vm-{n}" changeKey="CQAAABYAAAD{hex}" modified="{time}" power="on" cores="4" megabytes="16384">
        <name>build-{n}.example.com</name>
        <parent kind="Folder">group-v{few}</parent>
        <tag key="owner" text="R&amp;D, team {few}"/>
        <tag key="backup" text="nightly"/>
        <device xsi:type="Controller" key="1000" label="SCSI controller 0" bus="0"/>
        <device xsi:type="Disk" key="2000" label="Hard disk 1" kilobytes="41943040" thin="true">
          <store kind="Datastore">datastore-{few}</store>
        </device>
        <device xsi:type="NetworkCard" key="4000" label="Network adapter 1" connected="true" address="00:50:56:9a:{few}">
          <network kind="Network">network-{few}</network>
        </device>
      </entity>
      <entity xsi:type="Host" entityId="host-{n}" changeKey="DQAAABYAAAD{hex}" modified="{time}" load="{decimal}" inMaintenance="false">
        <name>Hämeenlinna {n}</name>
        <parent kind="Cluster">domain-c{few}</parent>
        <tag key="rack" text="B{few}"/>
        <runs kind="Machine">vm-{n}</runs>
      </entity>
